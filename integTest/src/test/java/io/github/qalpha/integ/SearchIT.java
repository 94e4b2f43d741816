package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.knn;
import static io.github.qalpha.integ.Scores.sameScoreAs;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import co.elastic.clients.elasticsearch.ElasticsearchClient;
import co.elastic.clients.elasticsearch._types.Refresh;
import co.elastic.clients.elasticsearch.core.BulkRequest;
import co.elastic.clients.elasticsearch.core.SearchResponse;
import co.elastic.clients.elasticsearch.core.search.Hit;
import co.elastic.clients.json.JsonData;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stock search requests give what they give on an exact field. */
class SearchIT extends NodeTestCase {
  private static final int SIZE = 5000;
  private static final List<float[]> QUERIES = Vectors.QUERIES.subList(0, 20);
  private static final String FLAT =
      "'v':{'type':'dense_vector','dims':384,'index_options':{'type':'flat'}}";

  private final Index qalpha = new Index(this::rest, "qalpha");
  private final Index exact = new Index(this::rest, "exact");
  private final Agreement agreement = new Agreement(qalpha, exact);

  @BeforeAll
  void load() {
    String deletions =
        IntStream.range(0, SIZE / 25)
            .mapToObj(i -> "{'delete':{'_id':'" + (25 * i + 1) + "'}}\n")
            .collect(joining());
    qalpha.create(Index.ENABLED + ",'index.qalpha.options':'min=100'", Index.VECTOR);
    exact.create(Index.STOCK, FLAT);
    for (Index index : List.of(qalpha, exact)) {
      index.load(0, 3000).load(3000, SIZE);
      rest().post(index.path("/_bulk?refresh"), deletions);
    }
    assertThat(qalpha.segments("v", "trained")).isGreaterThanOrEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'knn':{$}}",
        "{'query':{'knn':{$}}}",
        "{'retriever':{'knn':{$}}}",
        "{'knn':{$,'rescore_vector':{'oversample':5}}}",
        "{'knn':{$,'rescore_vector':{'oversample':0}}}",
        "{'knn':{$,'filter':{'range':{'row':{'gte':500}}}}}",
        "{'knn':{$,'filter':{'range':{'row':{'lt':400}}}}}",
        "{'knn':{$,'filter':{'term':{'row':42}}}}",
        "{'query':{'bool':{'should':{'knn':{$,'boost':2}}}}}"
      })
  void agreesWithAnExactField(String request) {
    agreement.check(QUERIES, query -> request.replace("$", knn(query)));
  }

  @Test
  void honoursASimilarityThreshold() {
    String search = "{'knn':{" + knn(Vectors.ROWS.get(7)) + ",'similarity':0.99}}";
    assertThat(qalpha.hits(search)).containsOnlyKeys(7);
  }

  @Test
  void addsTextScoresToVectorScores() {
    String text = "'query':{'match':{'word':'%s'}}".formatted(Vectors.word(7));
    String vector = "'knn':{" + knn(Vectors.ROWS.get(7)) + "}";
    float textScore = qalpha.hits("{" + text + "}").get(7);
    float vectorScore = qalpha.hits("{" + vector + "}").get(7);
    assertThat(qalpha.hits("{" + text + "," + vector + "}").get(7))
        .is(sameScoreAs(textScore + vectorScore));
  }

  @Test
  void findsDistinctParentsAndTheirBestChildren() {
    IntFunction<String> parent =
        id ->
            IntStream.range(8 * id, 8 * id + 8)
                .mapToObj(Vectors::document)
                .collect(joining(",", "{'parts':[", "]}"));
    String nested = "'parts':{'type':'nested','properties':{%s}}";
    Index ours =
        index("nested")
            .create(
                Index.ENABLED + ",'index.qalpha.options':'min=100'", nested.formatted(Index.VECTOR))
            .load(0, 400, parent);
    Index twin =
        index("nested-exact").create(Index.STOCK, nested.formatted(FLAT)).load(0, 400, parent);
    assertThat(ours.segments("parts.v", "trained")).isPositive();

    String search = "{'knn':{%s,'inner_hits':{'size':1,'_source':['parts.row']}}}";
    new Agreement(ours, twin)
        .check(QUERIES, query -> search.formatted(knn("parts.v", Vectors.json(query), 100)));
    JsonNode best =
        ours.search(search.formatted(knn("parts.v", Vectors.json(Vectors.ROWS.get(85)), 100)))
            .at("/hits/hits/0");
    assertThat(best.get("_id").asInt()).isEqualTo(10);
    assertThat(best.at("/inner_hits/parts/hits/hits/0/_source/row").asInt()).isEqualTo(85);
  }

  @Test
  void profileCountsFewerVectorsThanAScan() {
    JsonNode profile = qalpha.search("{'profile':true,'knn':{" + knn(QUERIES.getFirst()) + "}}");
    assertThat(profile.findValue("vector_operations_count").asInt()).isBetween(10, SIZE / 2);
  }

  @Test
  void cancelsARunningSearch() throws InterruptedException {
    String slowSearch =
        IntStream.range(0, 900)
            .mapToObj(
                row -> "{'knn':{" + knn("v", Vectors.json(Vectors.ROWS.get(row)), 4000) + "}}")
            .collect(joining(",", "{'query':{'bool':{'should':[", "]}}}"));
    // A search may finish before the cancellation arrives; then another is tried.
    String outcome = "";
    for (int attempt = 0; attempt < 10 && !outcome.contains("task_cancelled"); attempt++) {
      CompletableFuture<Rest.Response> search =
          CompletableFuture.supplyAsync(() -> rest().send("POST", "/qalpha/_search", slowSearch));
      Rest.await("the search to reach its shard", () -> search.isDone() || isSearchingAShard());
      rest().post("/_tasks/_cancel?actions=indices:data/read/search", "");
      outcome = search.join().body().path("error").toString();
    }
    assertThat(outcome).contains("task_cancelled_exception");
    agreement.check(QUERIES, query -> "{'knn':{" + knn(query) + "}}");
  }

  private boolean isSearchingAShard() {
    return !rest().get("/_tasks?actions=*phase/query*").get("nodes").isEmpty();
  }

  @Test
  void worksWithTheOfficialJavaClient() throws IOException {
    String host = rest().uri().toString();
    try (ElasticsearchClient client = ElasticsearchClient.of(config -> config.host(host))) {
      client
          .indices()
          .create(
              index ->
                  index
                      .index("client")
                      .settings(
                          settings ->
                              settings
                                  .numberOfReplicas("0")
                                  .otherSettings("qalpha.enabled", JsonData.of(true)))
                      .mappings(
                          mapping ->
                              mapping.properties(
                                  "v",
                                  field -> field.denseVector(v -> v.meta("qalpha", "min=100")))));
      BulkRequest.Builder bulk = new BulkRequest.Builder().index("client").refresh(Refresh.True);
      for (int row = 0; row < 500; row++) {
        String id = Integer.toString(row);
        Map<String, float[]> document = Map.of("v", Vectors.ROWS.get(row));
        bulk.operations(operation -> operation.index(index -> index.id(id).document(document)));
      }
      assertThat(client.bulk(bulk.build()).errors()).isFalse();

      float[] row = Vectors.ROWS.get(123);
      List<Float> query = IntStream.range(0, row.length).mapToObj(d -> row[d]).toList();
      SearchResponse<Void> response =
          client.search(
              search -> search.index("client").knn(knn -> knn.field("v").queryVector(query).k(3)));
      assertThat(response.hits().hits()).extracting(Hit::id).hasSize(3).startsWith("123");
    }
    assertThat(index("client").segments("v", "trained")).isPositive();
  }
}
