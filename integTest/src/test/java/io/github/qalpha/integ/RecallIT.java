package io.github.qalpha.integ;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The recall route reports what a brute-force comparison finds. */
class RecallIT extends NodeTestCase {
  private static final int SIZE = 6000;
  private static final List<float[]> QUERIES = Vectors.QUERIES.subList(0, 20);
  private static final String ROUTE = "/_qalpha/recall";
  private static final String TRAINED = Index.ENABLED + ",'index.qalpha.options':'min=100'";

  private final Index qalpha = new Index(this::rest, "measured");

  @BeforeAll
  void load() {
    qalpha.create(TRAINED + ",'number_of_shards':2", Index.VECTOR).load(0, SIZE);
  }

  @AfterEach
  void leavesNoPointInTimeOpen() throws InterruptedException {
    qalpha.update("'index.qalpha.search_options':null");
    Rest.await(
        "search contexts to close",
        () -> rest().get("/_nodes/stats/indices/search").findValue("open_contexts").asInt() == 0);
  }

  private static String body(List<float[]> queries, String more) {
    return queries.stream()
        .map(Vectors::json)
        .collect(joining(",", "{'field':'v','k':10" + more + ",'query_vectors':[", "]}"));
  }

  private JsonNode measure(Index index, String body) {
    return rest().post(index.path(ROUTE), body);
  }

  /** The recall of each query, in ascending order. */
  private static double[] bruteForce(Index index, String more, IntPredicate rows) {
    return QUERIES.stream()
        .mapToDouble(
            query -> {
              String knn = "{'knn':{'field':'v','k':10,'query_vector':%s%s}}";
              Map<Integer, Float> hits = index.hits(knn.formatted(Vectors.json(query), more));
              return Vectors.nearest(query, rows).stream().filter(hits::containsKey).count() / 10.0;
            })
        .sorted()
        .toArray();
  }

  private void assertAgrees(Index index, String more, IntPredicate rows) {
    double[] recalls = bruteForce(index, more, rows);
    JsonNode answer = measure(index, body(QUERIES, more));
    assertThat(answer.get("recall").asDouble())
        .isCloseTo(Arrays.stream(recalls).average().orElseThrow(), within(1e-6));
    assertThat(answer.get("worst_tenth_recall").asDouble())
        .isCloseTo((recalls[0] + recalls[1]) / 2, within(1e-6));
    assertThat(answer.get("queries").asInt()).isEqualTo(QUERIES.size());
    assertThat(answer.get("sampled").asBoolean()).isFalse();
  }

  @Test
  void agreesWithBruteForceAcrossShards() {
    qalpha.update("'index.qalpha.search_options':'recall=0.5,rescore=1'");
    assertThat(bruteForce(qalpha, "", row -> row < SIZE)[0]).isLessThan(1);
    assertAgrees(qalpha, "", row -> row < SIZE);
    assertAgrees(qalpha, ",'num_candidates':100", row -> row < SIZE);
    assertAgrees(qalpha, ",'filter':{'range':{'row':{'lt':4000}}}", row -> row < 4000);
  }

  @Test
  void measuresAStockFieldWhoseScoresAreEstimates() {
    String field =
        "'v':{'type':'dense_vector','dims':384,"
            + "'index_options':{'type':'bbq_hnsw','rescore_vector':{'oversample':0}}}";
    Index stock = index("stock").create(Index.STOCK, field).load(0, 1000);
    assertAgrees(stock, "", row -> row < 1000);
    JsonNode answer = measure(stock, body(QUERIES, ""));
    assertThat(answer.get("recall").asDouble()).isLessThan(0.95);
    assertThat(answer.has("target_recall") || answer.has("lowest_recall_option")).isFalse();
  }

  @Test
  void namesTheLowestOptionThatReachesTheTarget() {
    qalpha.update("'index.qalpha.search_options':'recall=0.98'");
    JsonNode answer = measure(qalpha, body(QUERIES, ""));
    assertThat(answer.get("target_recall").asDouble()).isEqualTo(0.98);
    double lowest = answer.get("lowest_recall_option").asDouble();
    assertThat(lowest).isGreaterThan(0.5);

    qalpha.update("'index.qalpha.search_options':'recall=" + lowest + "'");
    assertThat(Arrays.stream(bruteForce(qalpha, "", row -> row < SIZE)).average().orElseThrow())
        .isGreaterThan(0.98 - 1e-6);

    qalpha.update("'index.qalpha.search_options':'probes=1,rescore=1'");
    assertThat(measure(qalpha, body(QUERIES, "")).get("lowest_recall_option").isNull()).isTrue();
  }

  @Test
  void leavesSampledDocumentsOutOfTheirOwnAnswers() {
    // A document that found itself would give a recall of 1 here.
    qalpha.update("'index.qalpha.search_options':'probes=1,rescore=1'");
    JsonNode answer = measure(qalpha, "{'field':'v','k':1}");
    assertThat(answer.get("recall").asDouble()).isBetween(0.1, 0.9);
    assertThat(answer.get("queries").asInt()).isEqualTo(100);
    assertThat(answer.get("sampled").asBoolean()).isTrue();
    assertThat(answer.get("note").asText()).contains("sampled documents", "left out");
  }

  @Test
  void samplesNestedVectorsAndAcceptsEitherOfTwoTies() {
    IntFunction<String> parent =
        id -> "{'row':%d,'parts':[%s]}".formatted(id, Vectors.document(id % 3));
    Index nested =
        index("nested-ties")
            .create(Index.STOCK, "'parts':{'type':'nested','properties':{" + Index.VECTOR + "}}")
            .load(0, 12, parent);
    JsonNode answer =
        measure(nested, "{'field':'parts.v','k':2,'filter':{'range':{'row':{'gte':2}}}}");
    assertThat(answer.get("recall").asDouble()).isOne();
    assertThat(answer.get("queries").asInt()).isEqualTo(12);
    rest()
        .send("POST", nested.path(ROUTE), "{'field':'parts.v','filter':{'term':{'parts.row':1}}}")
        .isRejected("top-level documents");
  }

  @ParameterizedTest
  @CsvSource({"byte,4", "bfloat16,4", "bit,32"})
  void samplesEveryElementType(String type, int dims) {
    String field =
        "'v':{'type':'dense_vector','dims':%d,'element_type':'%s','similarity':'l2_norm'}";
    Index index =
        index("sampled-" + type)
            .create(Index.STOCK, field.formatted(dims, type))
            .load(0, 5, id -> "{'v':[%d,%d,3,-4]}".formatted(id, id * id));
    assertThat(measure(index, "{'field':'v','k':2}").get("recall").asDouble()).isOne();
    assertThat(measure(index, "{'field':'v','query_vectors':[[1,2,3,4]]}").get("recall").asDouble())
        .isOne();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          {'k':3}                                   | [field] is missing
          {'field':'word'}                          | not an indexed dense_vector
          {'field':'nothing'}                       | not an indexed dense_vector
          {'field':'v','k':0}                       | [k] must be
          {'field':'v','k':20,'num_candidates':5}   | [num_candidates] must be
          {'field':'v','query_vectors':[]}          | is empty
          {'field':'v','query_vectors':[1,2]}       | a list of vectors
          {'field':'v','query_vectors':[$,[1,2]]}   | query_vectors[1] does not fit field [v] of 384
          {'field':'v','query_vectors':['AAAA']}    | query_vectors[0] does not fit
          {'field':'v','query_vector':[1]}          | did you mean any of [query_vectors
          {'field':'v','query_vectors':[$],'filter':{'match_none':{}}} | widen [filter]
          """)
  void refusesBadRequests(String body, String message) {
    rest()
        .send("POST", qalpha.path(ROUTE), body.replace("$", Vectors.json(QUERIES.getFirst())))
        .isRejected(message);
  }

  @Test
  void refusesTooManyQueries() {
    rest()
        .send("POST", qalpha.path(ROUTE), body(Collections.nCopies(1001, QUERIES.getFirst()), ""))
        .isRejected("more than 1000");
  }

  @Test
  void canBeCancelled() throws InterruptedException {
    String slow = body(IntStream.range(0, 1000).mapToObj(Vectors.ROWS::get).toList(), "");
    String tasks = "?actions=indices:data/read/qalpha/recall";
    CompletableFuture<Rest.Response> answer =
        CompletableFuture.supplyAsync(() -> rest().send("POST", qalpha.path(ROUTE), slow));
    Rest.await(
        "the measurement to start",
        () -> answer.isDone() || !rest().get("/_tasks" + tasks).get("nodes").isEmpty());
    rest().post("/_tasks/_cancel" + tasks, "");
    assertThat(answer.join().body().path("error").toString()).contains("task_cancelled_exception");
  }
}
