package io.github.qalpha.integ;

import static io.github.qalpha.integ.SecuredNode.ADMIN;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Privileges, and document- and field-level security, on several segments with trained codes. */
class SecurityIT {
  private static final int SIZE = 4500;
  private static final int DELETED = 3;
  private static final List<float[]> QUERIES = Vectors.QUERIES.subList(0, 20);
  private static final String RECALL = "/docs/_qalpha/recall";
  private static final String READ = "'names': ['docs'], 'privileges': ['read']";

  private static final Map<String, String> USERS =
      Map.of(
          "reader", READ,
          "monitor", "'names': ['docs'], 'privileges': ['monitor']",
          "outsider", "'names': ['other'], 'privileges': ['all']",
          "third", READ + ", 'query': {'term': {'team': 0}}",
          "few", READ + ", 'query': {'range': {'row': {'lt': 6}}}",
          "no_team", READ + ", 'field_security': {'grant': ['v', 'row']}",
          "no_vector",
              "'names': ['docs'], 'privileges': ['read', 'monitor'],"
                  + " 'field_security': {'grant': ['*'], 'except': ['v']}");

  private static final IntPredicate LIVE = row -> row < SIZE && row != DELETED;
  private static final Map<String, IntPredicate> VISIBLE =
      Map.of(ADMIN, LIVE, "third", LIVE.and(row -> row % 3 == 0), "few", LIVE.and(row -> row < 6));

  private SecuredNode node;

  private Index docs(String user) {
    return new Index(() -> node.as(user), "docs");
  }

  @BeforeAll
  void startAndLoad() throws Exception {
    node = new SecuredNode(USERS);
    Index docs =
        docs(ADMIN)
            .create(
                Index.ENABLED + ",'index.qalpha.options':'min=500'",
                Index.VECTOR + ",'w':{'type':'dense_vector','dims':2}");
    for (int from = 0; from < SIZE; from += SIZE / 3) {
      docs.load(
          from,
          from + SIZE / 3,
          row -> Vectors.document(row).replace("{", "{'team':" + row % 3 + ","));
    }
    node.as(ADMIN).delete("/docs/_doc/" + DELETED + "?refresh");
    assertThat(docs.segments("v", "trained")).isGreaterThanOrEqualTo(3);
    new Index(() -> node.as(ADMIN), "other").create(Index.ENABLED, Index.VECTOR);
  }

  @AfterEach
  void resetSearchOptions() {
    docs(ADMIN).update("'index.qalpha.search_options':null");
  }

  @AfterAll
  void stop() throws IOException {
    node.close();
  }

  private int status(String user, String method, String path, String body) {
    return node.as(user).send(method, path, body).status();
  }

  @Test
  void statisticsNeedMonitorAndRecallNeedsRead() throws IOException {
    String stats = "/docs/_qalpha/stats";
    String recall = recallBody("");
    assertThat(status("monitor", "GET", stats, "")).isEqualTo(200);
    assertThat(status("reader", "GET", stats, "")).isEqualTo(403);
    assertThat(status("outsider", "GET", stats, "")).isEqualTo(403);
    assertThat(status("unknown", "GET", stats, "")).isEqualTo(401);
    assertThat(status("reader", "POST", RECALL, recall)).isEqualTo(200);
    assertThat(status("monitor", "POST", RECALL, recall)).isEqualTo(403);
    assertThat(status("outsider", "POST", RECALL, recall)).isEqualTo(403);
    assertThat(status("unknown", "POST", RECALL, recall)).isEqualTo(401);
  }

  @Test
  void statisticsListOnlyTheCallersIndicesAndFields() {
    assertThat(listedFor(ADMIN).fieldNames()).toIterable().containsExactly("docs", "other");
    assertThat(listedFor("outsider").fieldNames()).toIterable().containsExactly("other");
    assertThat(listedFor("monitor").at("/docs/fields").fieldNames())
        .toIterable()
        .containsExactly("v", "w");
    assertThat(listedFor("no_vector").at("/docs/fields").fieldNames())
        .toIterable()
        .containsExactly("w");
  }

  private JsonNode listedFor(String user) {
    return node.as(user).get("/_qalpha/stats").get("indices");
  }

  @Test
  void guardsTellNothingToAUserWithoutThePrivilege() {
    String unfit = "{'index.qalpha.options':'pq,m=8'}";
    node.as(ADMIN).send("PUT", "/docs/_settings", unfit).isRejected("field [w]");
    Rest.Response refusal = node.as("outsider").send("PUT", "/docs/_settings", unfit);
    assertThat(refusal.status()).isEqualTo(403);
    assertThat(refusal.body().toString()).doesNotContain("field [w]");
  }

  /** Demands a full page of visible documents only, and returns its recall among those. */
  private static double check(JsonNode response, float[] query, IntPredicate visible) {
    Set<Integer> hits = Index.hitsOf(response).keySet();
    List<Integer> truth = Vectors.nearest(query, visible);
    assertThat(hits).hasSameSizeAs(truth).allMatch(visible::test);
    assertThat(response.at("/hits/total/value").asInt()).isEqualTo(truth.size());
    return truth.stream().filter(hits::contains).count() / (double) truth.size();
  }

  private double recall(String user, KnnForm form, String more, IntPredicate visible) {
    return QUERIES.stream()
        .mapToDouble(q -> check(docs(user).search("{" + form.of(q, more) + "}"), q, visible))
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @EnumSource
  void aSearchFindsTheNearestOfTheVisibleDocuments(KnnForm form) {
    String filter = ",'filter':{'range':{'row':{'gte':2}}}";
    for (String options : List.of("null", "'recall=0.99'")) {
      docs(ADMIN).update("'index.qalpha.search_options':" + options);
      VISIBLE.forEach(
          (user, visible) -> {
            assertThat(recall(user, form, "", visible)).as(user).isGreaterThanOrEqualTo(0.9);
            assertThat(recall(user, form, filter, visible.and(row -> row >= 2)))
                .as(user)
                .isGreaterThanOrEqualTo(0.9);
          });
    }
  }

  @ParameterizedTest
  @EnumSource
  void aSharedPointInTimeShowsEachUserTheirOwnDocuments(KnnForm form) {
    String id = node.as(ADMIN).post("/docs/_pit?keep_alive=10m", "").get("id").asText();
    float[] hiddenDocument = Vectors.ROWS.get(100);
    String search = "{'pit':{'id':'" + id + "'}," + form.of(hiddenDocument, "") + "}";
    for (String user : List.of(ADMIN, "third", "few", ADMIN)) {
      JsonNode response = node.as(user).post("/_search", search);
      assertThat(check(response, hiddenDocument, VISIBLE.get(user))).isGreaterThanOrEqualTo(0.7);
    }
    assertThat(Index.hitsOf(node.as("no_vector").post("/_search", search))).isEmpty();
    node.as(ADMIN).send("DELETE", "/_pit", "{'id':'" + id + "'}").ok();
  }

  @Test
  void cachedAggregationsAreNotSharedBetweenUsers() {
    String search =
        "{'size':0,'aggs':{'teams':{'terms':{'field':'team'}}},%s}"
            .formatted(KnnForm.QUERY.of(QUERIES.getFirst(), ""));
    String buckets = "/aggregations/teams/buckets";
    assertThat(docs(ADMIN).search(search).at(buckets).size()).isGreaterThan(1);
    assertThat(docs("third").search(search).at(buckets).findValuesAsText("key"))
        .containsExactly("0");
    assertThat(docs("no_vector").search(search).at(buckets)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aHiddenFieldCanBeNeitherSearchedNorFilteredOn(KnnForm form) {
    String plain = "{" + form.of(QUERIES.getFirst(), "") + "}";
    String filtered = "{" + form.of(QUERIES.getFirst(), ",'filter':{'term':{'team':1}}") + "}";
    assertThat(docs("reader").hits(filtered)).hasSize(10);
    assertThat(docs("no_vector").hits(plain)).isEmpty();
    assertThat(docs("no_team").hits(filtered)).isEmpty();
    assertThat(recall("no_team", form, "", LIVE)).isGreaterThanOrEqualTo(0.9);
  }

  /** Document-level security forbids profiling, so only field-level security can show this. */
  @Test
  void aRestrictedUserGetsTheOneSearchOfTheShard() {
    String search = "{'profile':true," + KnnForm.SECTION.of(QUERIES.getFirst(), "") + "}";
    String reads = "vector_operations_count";
    assertThat(docs("no_team").search(search).findValue(reads))
        .isEqualTo(docs(ADMIN).search(search).findValue(reads));
  }

  @Test
  void aHiddenVectorIsNotRebuiltIntoTheSource() {
    String search = "{'size':1,'_source':{'exclude_vectors':false},'fields':['v']}";
    assertThat(docs("reader").search(search).findValues("v")).hasSize(2);
    assertThat(docs("no_vector").search(search).findValues("v")).isEmpty();
  }

  private static String recallBody(String more) {
    return QUERIES.stream()
        .map(Vectors::json)
        .collect(
            joining(",", "{'field':'v','num_candidates':100" + more + ",'query_vectors':[", "]}"));
  }

  @Test
  void recallIsMeasuredOnTheVisibleDocuments() {
    docs(ADMIN).update("'index.qalpha.search_options':'probes=1,rescore=1'");
    VISIBLE.forEach(
        (user, visible) ->
            assertThat(node.as(user).post(RECALL, recallBody("")).get("recall").asDouble())
                .as(user)
                .isCloseTo(recall(user, KnnForm.SECTION, "", visible), within(1e-6)));
    JsonNode sampled = node.as("few").post(RECALL, "{'field':'v','k':2}");
    assertThat(sampled.get("queries").asInt()).isEqualTo(5);
  }

  @Test
  void recallAnswersAlikeForWhatIsHiddenAndWhatIsAbsent() {
    String ofTeam = recallBody(",'filter':{'term':{'team':%d}}");
    node.as("reader").post(RECALL, ofTeam.formatted(1));
    for (String user : List.of("third", "no_team")) {
      Rest.Response hidden = node.as(user).send("POST", RECALL, ofTeam.formatted(1));
      assertThat(hidden.status()).isEqualTo(400);
      assertThat(hidden).isEqualTo(node.as(user).send("POST", RECALL, ofTeam.formatted(9)));
    }
    // Wrong dimensions would otherwise give away the right ones.
    String body = "{'field':'%s','query_vectors':[[1,2,3]]}";
    Rest.Response hidden = node.as("no_vector").send("POST", RECALL, body.formatted("v"));
    Rest.Response absent = node.as("no_vector").send("POST", RECALL, body.formatted("x"));
    assertThat(hidden.status()).isEqualTo(400);
    assertThat(hidden.body().toString()).isEqualTo(absent.body().toString().replace("[x]", "[v]"));
  }
}
