package io.github.qalpha.integ;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Nothing that a stock node of 512 MB survives kills one with the plugin. */
class SmallNodeIT {
  private static final int WIDEST = 4096;
  private static final int MANY = 30_000;

  private Cluster cluster;
  private Index narrow;

  private Rest rest() {
    return cluster.rest();
  }

  @BeforeAll
  void start() throws IOException {
    cluster = new Cluster(Cluster.defaults().withHeap("512m"));
    narrow =
        new Index(this::rest, "narrow")
            .create(Index.ENABLED, "'v':{'type':'dense_vector','dims':8},'tag':{'type':'keyword'}")
            .load(
                0, MANY, row -> "{'tag':'t" + row + "','v':" + Vectors.json(floats(row, 8)) + "}");
  }

  @AfterAll
  void stop() throws IOException {
    try (Cluster running = cluster) {
      NodeTestCase.checkLog(running.master());
      assertThat(Files.readString(running.master().home().resolve("logs/qalpha.log")))
          .doesNotContain("java.lang.OutOfMemoryError");
    }
  }

  private static float[] floats(int row, int dimensions) {
    Random random = new Random(31L * row * row + row);
    float[] vector = new float[dimensions];
    for (int i = 0; i < dimensions; i++) {
      vector[i] = (float) random.nextGaussian();
    }
    return vector;
  }

  /** A real vector, repeated to the greatest width. */
  private static String wide(String elementType, int row) {
    float[] real = Vectors.ROWS.get(row);
    float[] floats = new float[WIDEST];
    byte[] bytes = new byte[WIDEST];
    for (int i = 0; i < WIDEST; i++) {
      floats[i] = real[i % real.length];
      bytes[i] = (byte) (400 * floats[i]);
    }
    return elementType.equals("byte")
        ? "'" + Base64.getEncoder().encodeToString(bytes) + "'"
        : Vectors.json(floats);
  }

  private Index wideIndex(String name, String elementType, String settings) {
    return new Index(this::rest, name)
        .create(
            Index.ENABLED + "," + settings,
            "'v':{'type':'dense_vector','dims':%d,'element_type':'%s'}"
                .formatted(WIDEST, elementType));
  }

  /** In small bulks, since the node limits those in flight to a tenth of its heap. */
  private static Index load(Index index, String elementType, int from, int to) {
    IntFunction<String> document = row -> "{'v':" + wide(elementType, row) + "}";
    for (int first = from; first < to; first += 100) {
      index.rest().post(index.path("/_bulk"), Index.bulkBody(first, first + 100, document));
    }
    return index.refresh();
  }

  private static void assertWhole(Index index, String elementType, int size) {
    assertThat(index.count()).isEqualTo(size);
    assertThat(index.hits("{'knn':{" + Index.knn("v", wide(elementType, size - 1), 15) + "}}"))
        .containsKey(size - 1);
  }

  @Test
  void wideFieldsFlushAndMergeAtOnceAndSurviveARestart() throws IOException {
    Index residual = wideIndex("residual", "byte", "'index.qalpha.options':'rvq'");
    Index bytes = wideIndex("bytes", "byte", "'number_of_shards':2");
    Index floats = wideIndex("floats", "float", "'number_of_shards':2");
    try (ExecutorService threads = Executors.newCachedThreadPool()) {
      List<Runnable> jobs =
          List.of(
              () -> load(residual, "byte", 0, 10_000),
              () -> load(load(bytes, "byte", 0, 2400), "byte", 2400, 3000).forceMerge(1),
              () -> load(load(floats, "float", 0, 2400), "float", 2400, 3000).forceMerge(1));
      jobs.stream()
          .map(job -> CompletableFuture.runAsync(job, threads))
          .toList()
          .forEach(CompletableFuture::join);
    }
    cluster.master().kill();
    cluster.start();
    assertWhole(residual, "byte", 10_000);
    assertWhole(bytes, "byte", 3000);
    assertWhole(floats, "float", 3000);
    assertThat(bytes.segments("v", "trained")).isEqualTo(2);
    assertThat(floats.segments("v", "trained")).isEqualTo(2);
    List.of(residual, bytes, floats).forEach(index -> rest().delete(index.path("")));
  }

  /** The node has one refresh thread, so a flush that waited for the merge would hold up all. */
  @Test
  void otherIndicesRefreshWhileAMergeTrains() throws InterruptedException {
    Index merging = new Index(this::rest, "merging").create(Index.ENABLED, Index.VECTOR);
    Index other = new Index(this::rest, "other").create(Index.ENABLED, Index.VECTOR);
    SlowMerge.begin(merging.load(0, 6000).load(6000, 12_000), cluster.master());
    other.load(0, 1100).load(1100, 5500);
    assertThat(rest().get("/merging/_stats/merge").at("/_all/total/merges/current").asInt())
        .isOne();
    rest().delete("/merging");
    assertThat(other.segments("v", "exact")).isZero();
    assertThat(other.recall(row -> row < 5500)).isGreaterThanOrEqualTo(0.95);
    rest().delete("/other");
  }

  private long charged(String breaker) {
    return rest()
        .get("/_nodes/stats/breaker")
        .findValue(breaker)
        .get("estimated_size_in_bytes")
        .asLong();
  }

  @Test
  void twelveSegmentsHoldOneModelWhichABreakerKnowsOf() throws InterruptedException {
    long before = charged("qalpha");
    Index twelve = load(wideIndex("twelve", "byte", Index.NO_MERGES), "byte", 0, 1200);
    long one = twelve.stats("v").get("heap_size_in_bytes").asLong();
    for (int segment = 1; segment < 12; segment++) {
      load(twelve, "byte", 1100 + 100 * segment, 1200 + 100 * segment);
    }
    JsonNode stats = twelve.stats("v");
    long heap = stats.get("heap_size_in_bytes").asLong();
    assertThat(stats.at("/segments/trained").asInt()).isEqualTo(12);
    assertThat(stats.get("models").asInt()).isEqualTo(1);
    assertThat(one).isGreaterThan(stats.get("dictionary_size_in_bytes").asLong() / 12);
    // A further segment adds its mean, in two forms, and little else.
    assertThat(heap).isBetween(one, one + 11 * (2L * WIDEST * Float.BYTES + 2048));
    assertThat(charged("qalpha")).isGreaterThanOrEqualTo(heap);
    rest().delete("/twelve");
    Rest.await("the breaker to be released", () -> charged("qalpha") <= before);
  }

  private static String hugeKnn(int row) {
    return "{'knn':{'field':'v','k':1000000,'query_vector':" + Vectors.json(floats(row, 8)) + "}}";
  }

  @Test
  void aClauseMatchesAtMostTenThousandAndHundredsOfThemFit() {
    String counting = "{'size':0,'track_total_hits':true,'query':%s}";
    assertThat(narrow.search(counting.formatted(hugeKnn(0))).at("/hits/total/value").asInt())
        .isEqualTo(10_000);
    String clauses = IntStream.range(0, 700).mapToObj(SmallNodeIT::hugeKnn).collect(joining(","));
    JsonNode all = narrow.search(counting.formatted("{'bool':{'should':[" + clauses + "]}}"));
    assertThat(all.at("/hits/total/value").asInt()).isEqualTo(MANY);
  }

  private Rest.Response searchWithin(String limit, String request) {
    String setting = "{'persistent':{'indices.breaker.request.limit':%s}}";
    rest().put("/_cluster/settings", setting.formatted("'" + limit + "'"));
    try {
      return rest().send("POST", "/narrow/_search", request);
    } finally {
      rest().put("/_cluster/settings", setting.formatted("null"));
    }
  }

  @Test
  void aSearchThatIsTooLargeForTheBreakerGets429AndIsReleased() throws InterruptedException {
    Rest.Response refused = searchWithin("200kb", "{'query':" + hugeKnn(1) + "}");
    assertThat(refused.status()).isEqualTo(429);
    assertThat(refused.body().toString()).contains("qalpha search");
    Rest.await("the breaker to be released", () -> charged("request") == 0);
  }

  @Test
  void aLargeFilterIsChargedOnce() {
    String terms = IntStream.range(0, MANY).mapToObj(row -> "'t" + row + "'").collect(joining(","));
    String knn =
        Index.knn("v", Vectors.json(floats(3, 8)), 15)
            + ",'filter':{'terms':{'tag':["
            + terms
            + "]}}";
    long searches = narrow.stats("v").at("/search/total").asLong();
    for (String request : List.of("{'knn':{" + knn + "}}", "{'query':{'knn':{" + knn + "}}}")) {
      assertThat(Index.hitsOf(searchWithin("1200kb", request).ok())).containsKey(3);
    }
    assertThat(narrow.stats("v").at("/search/total").asLong()).isEqualTo(searches + 2);
  }
}
