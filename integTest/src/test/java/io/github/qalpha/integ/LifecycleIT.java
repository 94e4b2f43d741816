package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The whole sample through bulk loading, a merge and a restart, with one setting. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LifecycleIT extends NodeTestCase {
  private static final int SIZE = Vectors.ROWS.size();

  private final Index words = new Index(this::rest, "words");

  @BeforeAll
  void load() {
    words.create(Index.ENABLED + ",'index.compound_format':false", Index.VECTOR);
    words.load(0, 12_000).load(12_000, SIZE - 10).load(SIZE - 10, SIZE);
  }

  @Test
  @Order(1)
  void searchesTrainedAndExactSegmentsTogether() {
    assertThat(words.formats()).containsExactly("QalphaVectorsFormat");
    assertThat(words.segments("v", "trained")).isGreaterThanOrEqualTo(2);
    assertThat(words.segments("v", "exact")).isPositive();
    assertThat(words.recall(row -> true)).isGreaterThanOrEqualTo(0.95);
  }

  @Test
  @Order(2)
  void keepsRecallAfterAMerge() {
    words.forceMerge(1);
    assertThat(words.segments("v", "trained")).isOne();
    assertThat(words.recall(row -> true)).isGreaterThanOrEqualTo(0.95);
  }

  @Test
  @Order(3)
  void reportsWhatItStores() {
    index("stock").create(Index.STOCK, Index.VECTOR);
    JsonNode all = rest().get("/_qalpha/stats");
    assertThat(all.get("indices").properties()).hasSize(1);
    assertThat(all.get("nodes").findValuesAsText("kernels"))
        .singleElement()
        .asString()
        .startsWith("Panama");

    JsonNode field = all.at("/indices/words/fields/v");
    assertThat(field.get("options").asText()).isEqualTo("auto");
    assertThat(field.get("vectors").asInt()).isEqualTo(SIZE);
    assertThat(field.get("methods").properties())
        .singleElement()
        .satisfies(method -> assertThat(method.getKey()).contains(",m="))
        .satisfies(method -> assertThat(method.getValue().asInt()).isEqualTo(SIZE));
    assertThat(field.get("code_size_in_bytes").asLong()).isBetween(8L * SIZE, 384L * SIZE);
    assertThat(field.get("dictionary_size_in_bytes").asLong()).isPositive();
    assertThat(field.get("raw_size_in_bytes").asLong()).isEqualTo(384L * Float.BYTES * SIZE);
    assertThat(field.get("reconstruction_error").asDouble()).isStrictlyBetween(0.0, 0.6);
    assertThat(field.get("relative_error").asDouble()).isStrictlyBetween(0.0, 0.6);
    assertThat(field.get("calibrated_recall").asDouble()).isBetween(0.9, 1.0);
    assertThat(field.at("/segments/below_target").asInt(-1)).isZero();
    assertThat(field.has("warnings")).isFalse();
    assertThat(rest().send("GET", "/absent/_qalpha/stats", "").status()).isEqualTo(404);
  }

  @Test
  @Order(4)
  void stockStatisticsCountTheCodes() {
    long codes = words.stats("v").get("code_size_in_bytes").asLong();
    long raw = words.stats("v").get("raw_size_in_bytes").asLong();
    JsonNode stats = rest().get("/words/_stats/dense_vector").at("/_all/primaries/dense_vector");
    assertThat(stats.get("value_count").asInt()).isEqualTo(SIZE);
    assertThat(stats.at("/off_heap/total_veq_size_bytes").asLong()).isGreaterThanOrEqualTo(codes);
    JsonNode usage = rest().post("/words/_disk_usage?run_expensive_tasks=true", "");
    assertThat(usage.at("/words/fields/v/knn_vectors_in_bytes").asLong())
        .isGreaterThanOrEqualTo(raw + codes);
  }

  @Test
  @Order(5)
  void mapsTheCodesIntoMemory() {
    String pid = rest().get("/_nodes/process").findValue("process").get("id").asText();
    try {
      assertThat(Files.readAllLines(Path.of("/proc", pid, "maps")))
          .anyMatch(line -> line.endsWith("QalphaVectorsFormat_0.veq"));
    } catch (IOException e) {
      abort("This system does not show another process's mappings: " + e);
    }
  }

  @Test
  @Order(6)
  void keepsRecallAfterARestart() throws IOException {
    JsonNode before = words.stats("v");
    cluster.master().stop();
    cluster.start();
    assertThat(words.stats("v").at("/search/total").asInt(-1)).isZero();
    assertThat(words.stats("v").properties())
        .filteredOn(member -> !member.getKey().equals("search"))
        .isNotEmpty()
        .isSubsetOf(before.properties());
    assertThat(words.recall(row -> true)).isGreaterThanOrEqualTo(0.95);
  }
}
