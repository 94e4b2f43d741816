package io.github.qalpha.integ;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.util.VectorUtil;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A shard looks only for its share of the neighbours, where it can know that share. */
class ManyShardsIT extends NodeTestCase {
  private static final int SHARDS = 8;
  private static final int SIZE = 8000;
  private static final int TOPICS = 4;
  private static final List<float[]> QUERIES = Vectors.QUERIES.subList(0, 50);
  private static final String CODED = Index.ENABLED + ",'index.qalpha.options':'min=100'";
  private static final String EIGHT = CODED + ",'number_of_shards':" + SHARDS;
  private static final String FIELDS = Index.VECTOR + ",'absent':{'type':'long'}";
  private static final String SECTION = "{'_source':false,'knn':{%s}}";

  /** It owes k hits from each shard, and so shows the work of a shard that does not do less. */
  private static final String QUERY = "{'_source':false,'query':{'knn':{%s}}}";

  private final Index spread = new Index(this::rest, "spread");

  private record Outcome(double recall, long reads) {}

  @BeforeAll
  void load() {
    spread.create(EIGHT, FIELDS).load(0, SIZE / 2).load(SIZE / 2, SIZE).forceMerge(1);
  }

  private static String knn(float[] query, int k) {
    return "'field':'v','k':%d,'query_vector':%s".formatted(k, Vectors.json(query));
  }

  /** The nearest of a few rows, so that neighbours have the same topic as a rule. */
  private static int topic(int row) {
    return IntStream.range(0, TOPICS)
        .boxed()
        .max(
            Comparator.comparing(
                seed -> VectorUtil.dotProduct(Vectors.ROWS.get(seed), Vectors.ROWS.get(row))))
        .orElseThrow();
  }

  private long counter(String name) {
    return rest().get("/_qalpha/stats").findValues(name).stream().mapToLong(JsonNode::asLong).sum();
  }

  private Outcome search(String path, String form, IntPredicate rows) {
    long before = counter("raw_vectors_read");
    long found = 0;
    for (float[] query : QUERIES) {
      Rest.Response response = rest().send("POST", path, form.formatted(knn(query, 10)));
      Map<Integer, Float> hits = Index.hitsOf(response.body());
      assertThat(hits).as("%s", response).hasSize(10);
      found += Vectors.nearest(query, rows).stream().filter(hits::containsKey).count();
    }
    return new Outcome(found / (10.0 * QUERIES.size()), counter("raw_vectors_read") - before);
  }

  private void assertEachShardDoesAll(String path, IntPredicate rows) {
    Outcome section = search(path, SECTION, rows);
    assertThat(section.recall()).isGreaterThanOrEqualTo(0.95);
    assertThat(section).isEqualTo(search(path, QUERY, rows));
  }

  /** Returns the reads. */
  private long assertShardsShare(String path, String form, IntPredicate rows) {
    Outcome shared = search(path, form, rows);
    assertThat(shared.recall()).isGreaterThanOrEqualTo(0.95);
    assertThat(shared.reads()).isLessThan(search(path, QUERY, rows).reads());
    return shared.reads();
  }

  private Set<Integer> rowsIn(Index index, String parameters) {
    String all = "{'size':10000,'_source':false}";
    return Index.hitsOf(rest().send("POST", index.path("/_search" + parameters), all).body())
        .keySet();
  }

  private String pointInTime(String parameters) {
    return rest().post("/spread/_pit?keep_alive=5m" + parameters, "").get("id").asText();
  }

  @Test
  void eightShardsReadLessThanHalfOfWhatEightSearchesWould() {
    long reads = assertShardsShare("/spread/_search", SECTION, row -> row < SIZE);
    assertThat(reads).isLessThan(search("/spread/_search", QUERY, row -> row < SIZE).reads() / 2);
    assertThat(
            search(
                    "/spread/_search?preference=a-session",
                    "{'retriever':{'knn':{%s}}}",
                    row -> row < SIZE)
                .reads())
        .isEqualTo(reads);
  }

  @Test
  void aPointInTimeSharesOnlyIfItHoldsAllShards() {
    String inPointInTime = "{'pit':{'id':'%s'},%s";
    String all = pointInTime("");
    assertThat(
            search(
                "/_search", inPointInTime.formatted(all, SECTION.substring(1)), row -> row < SIZE))
        .isEqualTo(search("/spread/_search", SECTION, row -> row < SIZE));
    String one = pointInTime("&routing=a");
    IntPredicate rows = rowsIn(spread, "?routing=a")::contains;
    assertThat(search("/_search", inPointInTime.formatted(one, SECTION.substring(1)), rows))
        .isEqualTo(search("/spread/_search?routing=a", QUERY, rows));
    List.of(all, one).forEach(id -> rest().send("DELETE", "/_pit", "{'id':'" + id + "'}").ok());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"?routing=a", "?preference=_shards:3", "?preference=_shards:0,5%7C_local"})
  void aSearchOfSomeShardsDoesNoLess(String parameters) {
    assertEachShardDoesAll(
        spread.path("/_search" + parameters), rowsIn(spread, parameters)::contains);
  }

  @Test
  void anAliasWithRoutingDoesNoLess() {
    rest().put("/spread/_alias/one-shard", "{'search_routing':'a'}");
    assertEachShardDoesAll("/one-shard/_search", rowsIn(spread, "?routing=a")::contains);
  }

  private Index loadByTopic(Index index, String action) {
    String line = "{'index':{'_id':'%1$d'," + action + "}}\n%3$s\n";
    rest()
        .post(
            index.path("/_bulk?refresh"),
            IntStream.range(0, SIZE / 2)
                .mapToObj(row -> line.formatted(row, topic(row), Vectors.document(row)))
                .collect(joining()));
    return index;
  }

  @Test
  void shardsOfRoutedDocumentsDoNoLess() {
    loadByTopic(index("routed").create(EIGHT, FIELDS), "'routing':'%2$d'");
    assertEachShardDoesAll("/routed/_search", row -> row < SIZE / 2);
  }

  /** An index split by time is the same case: any one of them may hold all the neighbours. */
  @Test
  void indicesBehindAnAliasShareOnlyAmongTheirOwnShards() {
    for (int topic = 0; topic < TOPICS; topic++) {
      index("topic-" + topic).create(CODED + ",'number_of_shards':" + (1 + topic / 2), FIELDS);
    }
    loadByTopic(index("topic-0"), "'_index':'topic-%2$d'");
    rest().put("/topic-*/_alias/topics", "{}");
    assertShardsShare("/topics/_search", SECTION, row -> row < SIZE / 2);
    assertEachShardDoesAll("/topic-0,topic-1/_search", row -> row < SIZE / 2 && topic(row) < 2);
  }

  @Test
  void shardsWithNothingToMatchDoNotCount() {
    index("one").create(Index.ENABLED, FIELDS).load(0, 2000);
    index("unmatched").create(EIGHT, FIELDS).load(2000, 2100);
    String path = "/one,unmatched/_search?pre_filter_shard_size=1";
    String early = "%s,'filter':{'range':{'row':{'lt':2000}}}";
    assertThat(search(path, SECTION.formatted(early), row -> row < 2000))
        .isEqualTo(search(path, QUERY.formatted(early), row -> row < 2000));
  }

  @Test
  void theShardsThatAreLeftDoNoLessWhenOthersAreUnassigned() {
    rest()
        .put(
            "/red?wait_for_active_shards=0",
            "{'settings':{%s,'number_of_replicas':0,'routing.allocation.total_shards_per_node':1},'mappings':{'properties':{%s}}}"
                .formatted(EIGHT, FIELDS));
    rest().awaitHealth("wait_for_no_initializing_shards");
    Index red = index("red");
    rest()
        .send(
            "POST",
            "/red/_bulk?refresh&timeout=0s",
            Index.bulkBody(0, SIZE / 2, Vectors::document));
    assertEachShardDoesAll("/red/_search", rowsIn(red, "")::contains);
    String search = SECTION.formatted(knn(QUERIES.getFirst(), 10));
    assertThat(rest().send("POST", "/red/_search", search).status()).isEqualTo(200);
    assertThat(
            rest().send("POST", "/red/_search?allow_partial_search_results=false", search).status())
        .isEqualTo(503);
    rest().delete("/red");
  }

  /**
   * They cannot know beforehand, but each returns k hits, the best of which it has searched for.
   */
  @Test
  void shardsThatFailDuringTheSearchLeaveAsManyHits() {
    String failing =
        IntStream.range(0, SHARDS / 2)
            .mapToObj(
                shard ->
                    "'" + rowsIn(spread, "?preference=_shards:" + shard).iterator().next() + "'")
            .collect(joining(","));
    String form =
        SECTION.formatted(
            "%s,'filter':{'function_score':{'min_score':0,'functions':[{'filter':{'ids':{'values':["
                + failing
                + "]}},'field_value_factor':{'field':'absent'}}]}}");
    assertThat(
            rest()
                .send("POST", "/spread/_search", form.formatted(knn(QUERIES.getFirst(), 10)))
                .body()
                .at("/_shards/failed")
                .asInt())
        .isEqualTo(SHARDS / 2);
    assertThat(
            search("/spread/_search", form, rowsIn(spread, "?preference=_shards:4,5,6,7")::contains)
                .recall())
        .isGreaterThanOrEqualTo(0.95);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 9, 30, 40, 41, 500})
  void matchesThatAreAllInOneShardGiveAsManyHits(int matches) {
    String ids =
        rowsIn(spread, "?routing=a").stream()
            .limit(matches)
            .map(id -> "'" + id + "'")
            .collect(joining(","));
    for (String more : List.of("", ",'similarity':-1")) {
      JsonNode response =
          spread.search(
              "{'size':100,'_source':false,'knn':{%s,'filter':{'ids':{'values':[%s]}}%s}}"
                  .formatted(knn(QUERIES.getFirst(), 40), ids, more));
      assertThat(response.at("/hits/hits")).hasSize(Math.min(40, matches));
      assertThat(response.at("/hits/total/value").asInt()).isEqualTo(Math.min(40, matches));
    }
  }

  @Test
  void pagesAreThePartsOfOneAnswerWhateverElseIsAsked() {
    String page = "{'from':%d,'size':%d,'_source':false,'knn':{%s}%s}";
    String facets = ",'aggs':{'rows':{'value_count':{'field':'row'}}}";
    for (float[] query : QUERIES.subList(0, 10)) {
      List<Integer> pages = new ArrayList<>();
      for (int from = 0; from < 60; from += 20) {
        pages.addAll(
            spread
                .hits(page.formatted(from, 20, knn(query, 50), from == 0 ? facets : ""))
                .keySet());
      }
      JsonNode whole = spread.search(page.formatted(0, 100, knn(query, 50), facets));
      assertThat(pages).hasSize(50).containsExactlyElementsOf(Index.hitsOf(whole).keySet());
      assertThat(whole.at("/aggregations/rows/value").asInt()).isEqualTo(50);
    }
  }

  @Test
  void theRecallRouteMeasuresTheSameSearchAndIsNotCounted() {
    spread.update("'index.qalpha.search_options':'recall=0.5'");
    try {
      double recall = search("/spread/_search", SECTION, row -> row < SIZE).recall();
      assertThat(recall).isLessThan(search("/spread/_search", QUERY, row -> row < SIZE).recall());
      JsonNode counters = spread.stats("v").get("search");
      String queries = QUERIES.stream().map(Vectors::json).collect(joining(","));
      JsonNode measured =
          rest()
              .post(
                  "/spread/_qalpha/recall",
                  "{'field':'v','target':0.97,'query_vectors':[" + queries + "]}");
      assertThat(measured.get("recall").asDouble()).isEqualTo(recall);
      assertThat(spread.stats("v").get("search")).isEqualTo(counters);
      spread.update("'index.qalpha.search_options':" + measured.get("suggested_search_options"));
      assertThat(search("/spread/_search", SECTION, row -> row < SIZE).recall())
          .isGreaterThanOrEqualTo(0.97);
    } finally {
      spread.update("'index.qalpha.search_options':null");
    }
  }

  @Test
  void theShardsStatisticsAddUpToTheIndexs() {
    spread.search(SECTION.formatted(knn(QUERIES.getFirst(), 10)));
    JsonNode index = rest().get("/spread/_qalpha/stats?level=shards").at("/indices/spread");
    assertThat(index.get("shards")).hasSize(SHARDS);
    assertThat(index.at("/shards/7/0/routing/primary").asBoolean()).isTrue();
    for (String name : List.of("vectors", "total", "codes_scanned", "raw_vectors_read")) {
      assertThat(index.get("shards").findValues(name).stream().mapToLong(JsonNode::asLong).sum())
          .isPositive()
          .isEqualTo(index.get("fields").findValue(name).asLong());
    }
    assertThat(rest().get("/spread/_qalpha/stats").findValue("shards")).isNull();
    rest().send("GET", "/spread/_qalpha/stats?level=nodes", "").isRejected("[level]", "[shards]");
  }
}
