package io.github.qalpha.integ;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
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
  private static final int SEGMENTS = 8;
  private static final int SIZE = SEGMENTS * 1000;

  private final Index live = new Index(this::rest, "operated");

  @BeforeAll
  void load() {
    live.create(
        Index.ENABLED + "," + Index.NO_MERGES,
        Index.VECTOR + ",'other_name':{'type':'alias','path':'v'}");
    for (int first = 0; first < SIZE; first += 1000) {
      live.load(first, first + 1000);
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
    assertThat(live.stats("v").get("models").asInt()).isEqualTo(1);
    assertThat(counter("exact_scans")).isZero();
    Index tiny = index("tiny").create(Index.ENABLED, Index.VECTOR).load(0, 20);
    tiny.search("{" + KnnForm.SECTION.of(Vectors.QUERIES.getFirst(), "") + "}");
    assertThat(tiny.stats("v").get("search").toString())
        .isEqualTo("{\"total\":1,\"raw_vectors_read\":20,\"exact_scans\":1}");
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
    measure(routed, "?routing=a", "");
    long oneShard = routed.stats("v").at("/search/total").asLong();
    measure(routed, "", "");
    assertThat(routed.stats("v").at("/search/total").asLong()).isEqualTo(5 * oneShard);
  }
}
