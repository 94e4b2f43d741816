package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static io.github.qalpha.integ.Index.STOCK;
import static io.github.qalpha.integ.Index.VECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.node.ElasticsearchNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The documented way in and way out. It runs last, because it removes the plugin. */
@Order(Integer.MAX_VALUE)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class MigrationIT extends NodeTestCase {
  private static final int SIZE = 4000;
  private static final int SMALL = 30;
  private static final String SETTING = "it has the setting [index.qalpha.enabled]";
  private static final String SEGMENTS = "it has segments in the Qalpha format";
  private static final String HNSW =
      "'v':{'type':'dense_vector','dims':384,'similarity':'dot_product',"
          + "'index_options':{'type':'hnsw','m':24}%s}";

  /** The indices that are easy to overlook, and why each needs the plugin. */
  private static final Map<String, List<String>> REASONS =
      Map.of(
          "hidden", List.of(SETTING, SEGMENTS),
          "closed", List.of(SETTING, SEGMENTS),
          "reset", List.of(SEGMENTS),
          "reset-closed", List.of(SEGMENTS),
          "leftover", List.of(SETTING),
          "cloned", List.of(SETTING, SEGMENTS),
          "untouched", List.of());

  private final Index articles = new Index(this::rest, "articles");
  private Manual wayIn;
  private Manual wayOut;
  private JsonNode originalSource;
  private JsonNode originalField;

  @BeforeAll
  void readTheManual() throws IOException {
    Manual page = Manual.page("elasticsearch-operations.md");
    wayIn = page.section("Convert an existing index");
    wayOut = page.section("Convert back and remove the plugin");
    assertThat(page.examples()).hasSize(wayIn.examples().size() + wayOut.examples().size());
  }

  @Test
  @Order(1)
  void convertsAnHnswIndex() throws Exception {
    articles.create(STOCK, HNSW.formatted("")).load(0, 3000).forceMerge(1);
    assertThat(articles.formats()).singleElement().asString().contains("Hnsw");
    originalSource = source();
    originalField = field();

    wayIn.run(rest());
    assertThat(articles.formats()).containsExactly("QalphaVectorsFormat");
    assertThat(articles.segments("v", "trained")).isOne();
    assertThat(articles.recall(row -> row < 3000)).isGreaterThanOrEqualTo(0.95);

    articles.putMapping(HNSW.formatted(",'meta':{'qalpha':'min=10'}")).ok();
    articles.update("'index.qalpha.search_options':'recall=0.99'");
    articles.load(3000, SIZE);
  }

  @Test
  @Order(2)
  void theStatisticsListEveryIndexThatNeedsThePlugin() {
    String tagged = "'v':{'type':'dense_vector','meta':{'a':'b','qalpha':'pq','z':'y'},'dims':384}";
    index("hidden").create(ENABLED + ",'index.hidden':true", tagged).load(0, SMALL);
    for (String name : List.of("closed", "reset", "reset-closed")) {
      // The second load leaves a segment of nothing but deleted documents.
      index(name).create(ENABLED, VECTOR).load(0, SMALL).load(0, SMALL);
      rest().post("/" + name + "/_flush", "");
    }
    index("reset*").reopenWith("'index.qalpha.enabled':null").ok();
    index("leftover").create("'index.qalpha.enabled':false", VECTOR).load(0, SMALL);
    index("untouched").create(STOCK, VECTOR).load(0, SMALL);
    index("hidden").update("'index.blocks.write':true");
    rest()
        .post(
            "/hidden/_clone/cloned",
            "{'settings':{'index.qalpha.enabled':null,'index.number_of_replicas':0}}");
    rest().awaitGreen();
    rest().post("/closed,reset-closed/_close", "");
    rest().awaitGreen();

    REASONS.forEach((name, why) -> assertThat(index(name).needsPlugin()).as(name).isEqualTo(why));
  }

  @Test
  @Order(3)
  void theWayOutLeavesAllGreenWithoutThePlugin() throws Exception {
    for (Map.Entry<String, JsonNode> listed : listed().properties()) {
      wayOut.about(index(listed.getKey())).run(rest());
    }
    assertThat(listed()).isEmpty();
    assertThat(rest().get("/_all?expand_wildcards=all").toString()).doesNotContain("qalpha");
    assertThat(field()).isEqualTo(originalField);

    cluster.master().stop();
    cluster.master().removePlugin();
    cluster.start();
    assertThat(rest().get("/_cat/plugins?format=json")).isEmpty();
    assertThat(articles.count()).isEqualTo(SIZE);
    assertThat(source()).isEqualTo(originalSource);
    assertThat(articles.recall(row -> row < SIZE)).isGreaterThanOrEqualTo(0.9);
    for (String name : REASONS.keySet()) {
      assertThat(index(name).hits("{'knn':{" + Index.knn(Vectors.ROWS.get(7)) + "}}"))
          .containsKey(7);
    }
  }

  @Test
  @Order(4)
  void aRollingInstallThatBeginsWithADataNodeRefusesToOptIn() throws IOException {
    try (ElasticsearchNode first = cluster.newDataNode("first")) {
      rest()
          .put("/_cluster/settings", "{'persistent':{'cluster.routing.rebalance.enable':'none'}}");
      first.start();
      rest().awaitHealth("wait_for_nodes=2");
      Rest client = new Rest(first.uri());
      new Index(() -> client, "articles").reopenWith(ENABLED).isRejected("nodes [master] lack");
      articles.reopenWith(ENABLED).isRejected("unknown setting");
      assertThat(client.get("/_qalpha/stats").get("indices")).isEmpty();
      assertThat(rest().get("/_cluster/health").get("status").asText()).isEqualTo("green");
    }
    rest().awaitHealth("wait_for_nodes=1");
  }

  private JsonNode listed() {
    return rest().get("/_qalpha/stats").get("indices");
  }

  private JsonNode field() {
    return rest().get("/articles/_mapping").at("/articles/mappings/properties/v");
  }

  private JsonNode source() {
    JsonNode source = rest().get("/articles/_source/17?_source_exclude_vectors=false");
    assertThat(source.get("v")).hasSize(384);
    return source;
  }
}
