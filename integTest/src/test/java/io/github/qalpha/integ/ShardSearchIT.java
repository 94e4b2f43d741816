package io.github.qalpha.integ;

import static io.github.qalpha.integ.Scores.sameHitsAs;
import static io.github.qalpha.integ.Scores.sameScoreAs;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A shard of many segments is searched as one, whatever the request's shape. */
class ShardSearchIT extends NodeTestCase {
  private static final int SEGMENTS = 10;
  private static final int SEGMENT_SIZE = 800;
  private static final int SIZE = SEGMENTS * SEGMENT_SIZE;
  private static final List<float[]> QUERIES = Vectors.QUERIES.subList(0, 10);
  private static final String SETTINGS =
      Index.ENABLED + ",'index.qalpha.options':'min=100'," + Index.NO_MERGES;

  /** Segments that are searched one by one read more than k vectors each. */
  private static final int MAX_READS = 7 * SEGMENTS;

  private final Index live = new Index(this::rest, "live");
  private final Index nested = new Index(this::rest, "live-nested");

  @BeforeAll
  void load() {
    live.create(SETTINGS, Index.VECTOR);
    nested.create(SETTINGS, "'parts':{'type':'nested','properties':{" + Index.VECTOR + "}}");
    IntFunction<String> parent =
        id ->
            IntStream.range(4 * id, 4 * id + 4)
                .mapToObj(Vectors::document)
                .collect(joining(",", "{'row':" + id + ",'parts':[", "]}"));
    for (int segment = 0; segment < SEGMENTS; segment++) {
      live.load(segment * SEGMENT_SIZE, (segment + 1) * SEGMENT_SIZE);
      nested.load(segment * 100, (segment + 1) * 100, parent);
    }
    assertThat(live.segments("v", "trained")).isEqualTo(SEGMENTS);
    assertThat(nested.segments("parts.v", "trained")).isEqualTo(SEGMENTS);
    rest().put("/live/_alias/most", "{'filter':{'range':{'row':{'gte':1000}}}}");
  }

  @AfterEach
  void resetEffort() {
    live.update("'index.qalpha.search_options':null");
    nested.update("'index.qalpha.search_options':null");
  }

  /** With so little effort, any other way of searching finds other hits. */
  private static void hurry(Index index) {
    index.update("'index.qalpha.search_options':'recall=0.5'");
  }

  private static String knn(String field, float[] query) {
    return "'field':'%s','k':10,'query_vector':%s".formatted(field, Vectors.json(query));
  }

  private static String section(float[] query) {
    return "{'knn':{" + knn("v", query) + "}}";
  }

  private static double meanReads(Index index, String field, String more) {
    return QUERIES.stream()
        .map(query -> index.search("{'profile':true,'knn':{" + knn(field, query) + more + "}}"))
        .mapToInt(response -> response.findValue("vector_operations_count").asInt())
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        ",'rescore_vector':{'oversample':0}",
        ",'similarity':0.1",
        ",'filter':{'range':{'row':{'gte':100}}}"
      })
  void readsFewRawVectors(String more) {
    assertThat(meanReads(live, "v", more)).isBetween(10.0, (double) MAX_READS);
    assertThat(meanReads(nested, "parts.v", more)).isBetween(10.0, (double) MAX_READS);
  }

  @Test
  void moreCandidatesCostAFewMoreReads() {
    double usual = meanReads(live, "v", "");
    assertThat(meanReads(live, "v", ",'num_candidates':100")).isStrictlyBetween(usual, 3 * usual);
    assertThat(live.recall(row -> row < SIZE)).isGreaterThanOrEqualTo(0.95);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'query':{'knn':{$}}}",
        "{'retriever':{'knn':{$,'num_candidates':15}}}",
        "{'retriever':{'standard':{'query':{'knn':{$}}}}}",
        "{'query':{'bool':{'should':[{'match_none':{}},{'knn':{$}}]}}}",
        "{'query':{'dis_max':{'queries':[{'knn':{$}}]}}}",
        "{'query':{'function_score':{'query':{'knn':{$}},'weight':2}}}",
        "{'query':{'constant_score':{'filter':{'knn':{$}}}}}",
        "{'query':{'knn':{$}},'aggs':{'rows':{'filters':{'filters':[{'match_all':{}}]}}}}",
        "{'query':{'knn':{$}},'sort':'row','track_scores':true,'explain':true}",
        "{'post_filter':{'knn':{$}}}"
      })
  void everyShapeFindsTheHitsOfAKnnSection(String request) {
    hurry(live);
    for (float[] query : QUERIES) {
      assertThat(live.hits(request.replace("$", knn("v", query))))
          .containsOnlyKeys(live.hits(section(query)).keySet());
    }
  }

  @Test
  void aNestedQueryFindsTheParentsOfAKnnSection() {
    hurry(nested);
    for (float[] query : QUERIES) {
      String knn = "{'knn':{" + knn("parts.v", query) + "}}";
      JsonNode response =
          nested.search(
              "{'query':{'nested':{'path':'parts','inner_hits':{},'query':" + knn + "}}}");
      assertThat(Index.hitsOf(response)).hasSize(10).is(sameHitsAs(nested.hits(knn)));
      for (JsonNode hit : response.at("/hits/hits")) {
        assertThat(hit.at("/inner_hits/parts/hits/max_score").floatValue())
            .is(sameScoreAs(hit.get("_score").floatValue()));
      }
    }
  }

  /** Four inner objects are four parents to the query, though they share two documents. */
  @Test
  void aQueryTwoLevelsDeepKeepsTheBestChildOfEachInnerParent() {
    String mapping = "'a':{'type':'nested','properties':{'b':{'type':'nested','properties':{%s}}}}";
    String inner = "{'b':[" + Vectors.document(0) + "," + Vectors.document(1) + "]}";
    Index deep =
        index("deep")
            .create(Index.ENABLED, mapping.formatted(Index.VECTOR))
            .load(0, 2, id -> "{'a':[" + inner + "," + inner + "]}");
    String knn = knn("a.b.v", Vectors.ROWS.get(0)) + ",'rescore_vector':{'oversample':0}";
    String sum = "{'nested':{'path':'%s','score_mode':'sum','query':%s}}";
    String query = sum.formatted("a", sum.formatted("a.b", "{'knn':{" + knn + "}}"));
    JsonNode response = deep.search("{'profile':true,'query':" + query + "}");
    assertThat(Index.hitsOf(response).values())
        .hasSize(2)
        .allSatisfy(score -> assertThat(score).isCloseTo(2, within(1e-5f)));
    assertThat(response.get("profile").findValuesAsText("type")).contains("KnnScoreDocQuery");
  }

  @Test
  void anAggregationsQueryGoesSegmentBySegmentWithTheSearchOptions() {
    String request =
        "{'size':0,'aggs':{'near':{'filter':{'knn':{%s}},"
            + "'aggs':{'rows':{'terms':{'field':'row'}}}}}}";
    Function<float[], Set<Integer>> found =
        query ->
            live.search(request.formatted(knn("v", query))).findValues("key").stream()
                .map(JsonNode::asInt)
                .collect(toSet());
    List<Set<Integer>> usual = QUERIES.stream().map(found).toList();
    assertThat(usual).allSatisfy(rows -> assertThat(rows).hasSize(10));
    live.update("'index.qalpha.search_options':'probes=1,rescore=1'");
    assertThat(QUERIES.stream().map(found).toList()).isNotEqualTo(usual);

    // If these agreed, the same hits would not show that a shape is searched as a whole.
    hurry(live);
    assertThat(QUERIES.stream().map(found).toList())
        .isNotEqualTo(QUERIES.stream().map(query -> live.hits(section(query)).keySet()).toList());
  }

  @Test
  void keepsTheBoostOfAnIndexAndTheFilterOfAnAlias() {
    String query = "'query':{'knn':{" + knn("v", Vectors.ROWS.get(7)) + "}}";
    float score = live.hits("{" + query + "}").get(7);
    assertThat(live.hits("{'indices_boost':[{'live':2}]," + query + "}").get(7))
        .is(sameScoreAs(2 * score));
    for (String request : List.of("{" + query + "}", section(Vectors.ROWS.get(7)))) {
      assertThat(index("most").hits(request).keySet()).hasSize(10).allMatch(row -> row >= 1000);
    }
  }

  /** With a second index, the fetch phase builds its query anew. */
  @Test
  void namesAndExplainsEveryHit() {
    hurry(live);
    for (float[] query : QUERIES) {
      String request = "{'explain':true,'query':{'knn':{" + knn("v", query) + ",'_name':'near'}}}";
      assertThat(index("live,live-nested").search(request).at("/hits/hits"))
          .hasSize(10)
          .allSatisfy(
              hit -> {
                assertThat(hit.at("/matched_queries/0").asText()).isEqualTo("near");
                assertThat(hit.at("/_explanation/value").floatValue())
                    .is(sameScoreAs(hit.get("_score").floatValue()));
              });
    }
  }

  @Test
  void theExplainRouteAgreesWithTheSearch() {
    hurry(live);
    int missed = 0;
    for (float[] query : QUERIES) {
      String request = "{'query':{'bool':{'must':{'knn':{" + knn("v", query) + "}}}}}";
      Set<Integer> hits = live.hits(request).keySet();
      for (int row : Vectors.nearest(query, each -> each < SIZE)) {
        assertThat(rest().post("/live/_explain/" + row, request).get("matched").asBoolean())
            .isEqualTo(hits.contains(row));
        missed += hits.contains(row) ? 0 : 1;
      }
    }
    assertThat(missed).isPositive();
  }

  @Test
  void searchesShareAPointInTime() {
    hurry(live);
    List<Map<Integer, Float>> expected = QUERIES.stream().map(q -> live.hits(section(q))).toList();
    String id = rest().post("/live/_pit?keep_alive=5m", "").get("id").asText();
    String request = "{'pit':{'id':'" + id + "'},'knn':{%s}}";
    List<CompletableFuture<JsonNode>> searches =
        QUERIES.stream()
            .map(query -> request.formatted(knn("v", query)))
            .map(body -> CompletableFuture.supplyAsync(() -> rest().post("/_search", body)))
            .toList();
    assertThat(searches)
        .zipSatisfy(
            expected,
            (search, hits) -> assertThat(Index.hitsOf(search.join())).is(sameHitsAs(hits)));
    rest().send("DELETE", "/_pit", "{'id':'" + id + "'}").ok();
  }

  @Test
  void pagesOfOneLargeKNeverRepeatAHit() {
    String page = "{'from':%d,'size':10,'knn':{'field':'v','k':50,'query_vector':%s}}";
    for (float[] query : QUERIES) {
      List<Integer> seen = new ArrayList<>();
      for (int from = 0; from < 50; from += 10) {
        seen.addAll(live.hits(page.formatted(from, Vectors.json(query))).keySet());
      }
      assertThat(seen).hasSize(50).doesNotHaveDuplicates();
    }
  }

  @Test
  void timesOut() {
    String slow =
        IntStream.range(0, 900)
            .mapToObj(row -> "{'knn':{" + Index.knn("v", Vectors.json(Vectors.ROWS.get(row)), 9000))
            .map(knn -> knn.replace("'k':10", "'k':4000") + "}}")
            .collect(joining(",", "{'timeout':'1ms','query':{'bool':{'should':[", "]}}}"));
    assertThat(live.search(slow).get("timed_out").asBoolean()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3})
  void segmentsOfElasticsearchsFormatAreRescoredAsInStock(int oversample) {
    Index mixed =
        index("mixed-" + oversample)
            .create(Index.ENABLED + ",'index.qalpha.options':'off'", Index.VECTOR)
            .load(0, 300);
    mixed.update("'index.qalpha.options':'min=100'");
    mixed.load(300, 600);
    assertThat(mixed.segments("v", "other_format")).isPositive();
    for (float[] query : QUERIES) {
      String request = "{'knn':{%s,'rescore_vector':{'oversample':%d}}}";
      assertThat(mixed.hits(request.formatted(knn("v", query), oversample)))
          .hasSize(10)
          .allSatisfy(
              (row, score) -> {
                if (oversample > 0 || row >= 300) {
                  assertIsExact(query, row, score);
                } else {
                  assertThat(score).isNotEqualTo(COSINE.compare(query, Vectors.ROWS.get(row)));
                }
              });
    }
  }

  @Test
  void scoresStayExactWhereElasticsearchWouldRescore() {
    live.update("'index.qalpha.search_options':'rescore=off'");
    float[] query = QUERIES.getFirst();
    assertThat(live.hits(section(query)))
        .hasSize(10)
        .allSatisfy((row, score) -> assertIsExact(query, row, score));
  }

  private static void assertIsExact(float[] query, int row, float score) {
    assertThat(score).isCloseTo(COSINE.compare(query, Vectors.ROWS.get(row)), within(1e-5f));
  }
}
