package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.node.NodeSpec;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Indices that an earlier plugin wrote are intact under this one. {@code bin/check-release upgrade}
 * builds that plugin and runs this.
 */
class PluginUpgrade {
  private static final int SIZE = 3100;

  /** A vector field under test, and a stock {@code flat} twin that holds the same vectors. */
  private record Case(Index index, Index exact, Function<float[], String> json) {
    void load(int from, int to) {
      for (Index each : List.of(index, exact)) {
        each.load(from, to, row -> "{'v':" + json.apply(Vectors.ROWS.get(row)) + "}");
      }
    }

    void checkSearches() {
      new Agreement(index, exact)
          .check(
              Vectors.QUERIES.subList(0, 30),
              q -> "{'knn':{" + Index.knn("v", json.apply(q), 100) + "}}");
    }

    /** The vectors by id, as Elasticsearch rebuilds them from the segments. */
    Map<Integer, JsonNode> vectors() {
      Map<Integer, JsonNode> vectors = new HashMap<>();
      for (JsonNode hit :
          index.search("{'size':10000,'_source':{'exclude_vectors':false}}").at("/hits/hits")) {
        assertThat(hit.at("/_source/v")).hasSize(384);
        vectors.put(hit.get("_id").asInt(), hit.at("/_source/v"));
      }
      return vectors;
    }

    JsonNode definition() {
      return index.rest().get(index.path(""));
    }
  }

  private final List<Case> cases = new ArrayList<>();

  private static String bytes(float[] vector) {
    return IntStream.range(0, vector.length)
        .mapToObj(i -> Math.clamp(Math.round(vector[i] * 500), -127, 127))
        .toList()
        .toString();
  }

  private void add(Cluster cluster, String name, String settings, String element, String options) {
    String field = "'v':{'type':'dense_vector','dims':384,'element_type':'" + element + "',%s}";
    String meta = options.isEmpty() ? "'index':true" : "'meta':{'qalpha':'" + options + "'}";
    Case added =
        new Case(
            new Index(cluster::rest, name).create(ENABLED + settings, field.formatted(meta)),
            new Index(cluster::rest, name + "-exact")
                .create(Index.STOCK, field.formatted("'index_options':{'type':'flat'}")),
            element.equals("byte") ? PluginUpgrade::bytes : Vectors::json);
    added.load(0, SIZE - 100);
    added.load(SIZE - 100, SIZE);
    assertThat(added.index.segments("v", "trained")).isPositive();
    cases.add(added);
  }

  @Test
  void keepsEveryVectorSettingAndSearch() throws Exception {
    Path previous = Path.of(System.getProperty("qalpha.previous.zip"));
    NodeSpec today = NodeSpec.ofProject(Cluster.PROJECT);
    try (Cluster cluster =
        new Cluster(new NodeSpec(today.distribution(), previous, today.settings(), today.heap()))) {
      String tuned =
          ",'index.qalpha.options':'pq,min=500','index.qalpha.search_options':'recall=0.99'";
      add(cluster, "default", "", "float", "");
      add(cluster, "tuned", tuned + ",'number_of_shards':2", "float", "");
      add(cluster, "rvq", "", "float", "rvq,m=8,k=16");
      add(cluster, "bfloat16", "", "bfloat16", "");
      add(cluster, "byte", "", "byte", "");
      cluster.installModel(
          "words",
          Models.trainWith(cluster.master().home().resolve("plugins/qalpha"), "pq,m=48,k=16"));
      add(cluster, "model", "", "float", "model=words");
      for (Case each : cases) {
        cluster.rest().delete(each.index.path("/_doc/5?refresh"));
        cluster.rest().delete(each.exact.path("/_doc/5?refresh"));
        each.checkSearches();
      }
      Snapshots.take(cluster, "before", cases.getFirst().index);
      List<Map<Integer, JsonNode>> vectors = cases.stream().map(Case::vectors).toList();
      List<JsonNode> definitions = cases.stream().map(Case::definition).toList();

      cluster.master().stop();
      cluster.master().removePlugin();
      cluster.master().installPlugin(today.pluginZip());
      cluster.start();
      for (int i = 0; i < cases.size(); i++) {
        checkUpgraded(cases.get(i), vectors.get(i), definitions.get(i));
      }
      Index restored = Snapshots.restore(cluster, "before", cases.getFirst().index, "");
      Map<Integer, JsonNode> fromSnapshot = new Case(restored, restored, Vectors::json).vectors();
      assertThat(fromSnapshot.equals(vectors.getFirst())).as("restored vectors").isTrue();
      NodeTestCase.checkLog(cluster.master());
    }
  }

  private static void checkUpgraded(
      Case each, Map<Integer, JsonNode> vectors, JsonNode definition) {
    String name = each.index.name();
    assertThat(vectors).hasSize(SIZE - 1);
    assertThat(each.definition()).isEqualTo(definition);
    assertThat(each.vectors().equals(vectors)).as("vectors of %s", name).isTrue();
    assertThat(each.index.stats("v").has("warnings")).as("warnings of %s", name).isFalse();
    each.checkSearches();
    assertThat(each.index.segments("v", "outdated")).as("old segments of %s", name).isPositive();

    each.load(SIZE, SIZE + 100);
    each.checkSearches();
    each.index.forceMerge(1);
    Map<Integer, JsonNode> merged = each.vectors();
    merged.keySet().removeIf(row -> row >= SIZE);
    assertThat(merged.equals(vectors)).as("merged vectors of %s", name).isTrue();
    assertThat(each.index.segments("v", "outdated")).isZero();
    each.checkSearches();
  }
}
