package io.github.qalpha.integ;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The recall target of one search, suggestions for the index's, and the counters that show both.
 */
class OperatorIT extends NodeTestCase {
  private static final int TRAINED = 6000;
  private static final int SIZE = 8000;

  private final Index live = new Index(this::rest, "operated");

  @BeforeAll
  void load() {
    live.create(
        Index.ENABLED + "," + Index.NO_MERGES,
        Index.VECTOR + ",'other_name':{'type':'alias','path':'v'}");
    live.load(0, TRAINED);
    for (int first = TRAINED; first < SIZE; first += 400) {
      live.load(first, first + 400);
    }
  }

  @AfterEach
  void resetEffort() {
    live.update("'index.qalpha.search_options':null");
  }

  private long counter(String name) {
    return live.stats("v").get("search").get(name).asLong();
  }

  private long reads(String members) {
    long before = counter("raw_vectors_read");
    assertThat(live.hits("{" + members + "}")).hasSize(10);
    return counter("raw_vectors_read") - before;
  }

  private static String ext(Object recall) {
    return ",'ext':{'qalpha':{'recall':" + recall + "}}";
  }

  @ParameterizedTest
  @EnumSource(KnnForm.class)
  void aSearchsOwnTargetReplacesTheIndexsForThatSearchAlone(KnnForm form) {
    String knn = form.of(Vectors.QUERIES.getFirst(), "");
    long usual = reads(knn);
    long thorough = reads(knn + ext(0.999));
    assertThat(usual).isStrictlyBetween(reads(knn + ext(0.5)), thorough).isEqualTo(reads(knn));
    live.update("'index.qalpha.search_options':'probes=1,rescore=1'");
    assertThat(reads(knn + ext(0.999))).isEqualTo(thorough);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "1.5", "'high'", "null"})
  void aBadTargetIsRejectedWithTheLimits(String recall) {
    String request = "{" + KnnForm.SECTION.of(Vectors.QUERIES.getFirst(), "") + ext(recall) + "}";
    rest().send("POST", live.path("/_search"), request).isRejected("ext.qalpha.recall", "0.999");
  }

  @Test
  void anAliasReadsWhatItsFieldDoes() {
    String knn = "'knn':{'field':'%s','k':10,'query_vector':%s}";
    String query = Vectors.json(Vectors.QUERIES.getFirst());
    assertThat(reads(knn.formatted("other_name", query)))
        .isEqualTo(reads(knn.formatted("v", query)))
        .isBetween(10L, 80L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'aggs':{'near':{'filter':{$}}}",
        "'query':{'match_all':{}},'rescore':{'query':{'rescore_query':{$}}}",
        "'query':{'bool':{'must_not':{$}}}"
      })
  void aQueryIsCountedOnceWhereverItStands(String members) {
    JsonNode before = live.stats("v").get("search");
    live.search(
        "{" + members.replace("$", KnnForm.SECTION.of(Vectors.QUERIES.getFirst(), "")) + "}");
    assertThat(counter("total")).isEqualTo(before.get("total").asLong() + 1);
    for (String name : List.of("codes_scanned", "raw_vectors_read")) {
      assertThat(counter(name)).as(name).isGreaterThan(before.get(name).asLong() + 10);
    }
  }

  @Test
  void everyPageOfAScrollHasItsTarget() {
    String request =
        "{'size':4," + KnnForm.QUERY.of(Vectors.QUERIES.getFirst(), "") + ext(0.999) + "}";
    long start = counter("raw_vectors_read");
    String id = rest().post(live.path("/_search?scroll=5m"), request).get("_scroll_id").asText();
    long firstPage = counter("raw_vectors_read") - start;
    rest().post("/_search/scroll", "{'scroll':'5m','scroll_id':'" + id + "'}");
    assertThat(counter("raw_vectors_read") - start).isEqualTo(2 * firstPage);
    rest().send("DELETE", "/_search/scroll", "{'scroll_id':'" + id + "'}").ok();
  }

  @Test
  void aThresholdThatNothingReachesReadsLittle() {
    long before = counter("raw_vectors_read");
    String knn = "{'knn':{'field':'v','k':100,'similarity':0.99,'query_vector':%s}}";
    assertThat(live.hits(knn.formatted(Vectors.json(Vectors.QUERIES.getFirst())))).isEmpty();
    assertThat(counter("raw_vectors_read") - before).isLessThan(20);
  }

  @Test
  void aHighlighterDoesNotSearchAgain() {
    long before = counter("total");
    live.search(
        "{%s,'highlight':{'fields':{'word':{}}}}"
            .formatted(KnnForm.QUERY.of(Vectors.QUERIES.getFirst(), "")));
    assertThat(counter("total")).isEqualTo(before + 1);
  }

  @Test
  void theStatisticsCountModelsAndExactScans() {
    // The small segments share one that needs no training.
    assertThat(live.stats("v").get("models").asInt()).isEqualTo(2);
    assertThat(counter("exact_scans")).isZero();
    Index tiny = index("tiny").create(Index.ENABLED, Index.VECTOR).load(0, 12);
    tiny.search("{" + KnnForm.SECTION.of(Vectors.QUERIES.getFirst(), "") + "}");
    assertThat(tiny.stats("v").get("search").toString())
        .isEqualTo("{\"total\":1,\"codes_scanned\":0,\"raw_vectors_read\":12,\"exact_scans\":1}");
  }

  private JsonNode measure(Index index, String parameters, String more) {
    String queries = Vectors.QUERIES.stream().limit(30).map(Vectors::json).collect(joining(","));
    return rest()
        .post(
            index.path("/_qalpha/recall" + parameters),
            "{'field':'v','query_vectors':[" + queries + "]" + more + "}");
  }

  @Test
  void theSuggestedOptionsReachTheTargetOnTheCallersQueriesAndFilter() {
    String filter = ",'filter':{'range':{'row':{'gte':2500}}}";
    live.update("'index.qalpha.search_options':'probes=1,rescore=1'");
    JsonNode advice = measure(live, "", filter + ",'target':0.98");
    assertThat(advice.get("recall").asDouble()).isLessThan(0.9);
    live.update(
        "'index.qalpha.search_options':'" + advice.get("suggested_search_options").asText() + "'");
    assertThat(measure(live, "", filter).get("recall").asDouble()).isGreaterThanOrEqualTo(0.98);
    assertThat(measure(live, "", filter + ",'target':0.6").get("suggested_search_options"))
        .isNotEqualTo(advice.get("suggested_search_options"));
  }

  @Test
  void aStockFieldGetsNoSuggestionAndABadTargetAnError() {
    Index stock = index("unsuggested").create(Index.STOCK, Index.VECTOR).load(0, 100);
    JsonNode answer = measure(stock, "", ",'target':0.9");
    assertThat(answer.get("suggested_search_options").isNull()).isTrue();
    assertThat(answer.get("no_suggestion").asText()).contains("Qalpha does not search");
    rest()
        .send("POST", live.path("/_qalpha/recall"), "{'field':'v','target':2}")
        .isRejected("[target]");
  }

  @Test
  void theRecallRouteTakesWhatASearchDoes() {
    live.update("'index.qalpha.search_options':'recall=0.5'");
    assertThat(measure(live, "", ",'rescore_vector':{'oversample':100}").get("recall").asDouble())
        .isGreaterThan(measure(live, "", "").get("recall").asDouble());
    assertThat(measure(live, "", ",'similarity':0.55").get("queries").asInt()).isBetween(1, 29);

    Index routed =
        index("routed").create(Index.ENABLED + ",'number_of_shards':4", Index.VECTOR).load(0, 80);
    String sample = "{'field':'v'}";
    assertThat(rest().post("/routed/_qalpha/recall?routing=a", sample).get("queries").asInt())
        .isEqualTo(rest().get(routed.path("/_count?routing=a")).get("count").asInt())
        .isLessThan(80);
  }
}
