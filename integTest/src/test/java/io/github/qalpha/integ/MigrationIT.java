package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The documented way in and way out. It runs last, because it removes the plugin. */
@Order(Integer.MAX_VALUE)
class MigrationIT extends NodeTestCase {
  private static final int SIZE = 4000;

  @Test
  void convertsAnHnswIndexAndConvertsItBack() throws Exception {
    Manual page = Manual.page("elasticsearch-operations.md");
    Manual wayIn = page.section("Convert an existing index");
    Manual wayOut = page.section("Convert back and remove the plugin");
    assertThat(page.examples()).hasSize(wayIn.examples().size() + wayOut.examples().size());

    Index index = index("articles").create(Index.STOCK, Index.VECTOR).load(0, 3000).forceMerge(1);
    assertThat(index.formats()).singleElement().asString().contains("Hnsw");
    JsonNode original = source(index);

    wayIn.run(rest());
    assertThat(index.formats()).containsExactly("QalphaVectorsFormat");
    assertThat(index.segments("v", "trained")).isOne();
    assertThat(index.recall(row -> row < 3000)).isGreaterThanOrEqualTo(0.95);

    index.putMapping("'v':{'type':'dense_vector','dims':384,'meta':{'qalpha':'min=10'}}").ok();
    index.update("'index.qalpha.search_options':'recall=0.99'");
    index.load(3000, SIZE);
    wayOut.run(rest());
    assertThat(index.formats()).singleElement().asString().contains("Hnsw");
    assertThat(rest().get("/articles").toString()).doesNotContain("qalpha");

    cluster.master().stop();
    cluster.master().removePlugin();
    cluster.start();
    assertThat(rest().get("/_cat/plugins?format=json")).isEmpty();
    assertThat(index.count()).isEqualTo(SIZE);
    assertThat(source(index)).isEqualTo(original);
    assertThat(index.recall(row -> row < SIZE)).isGreaterThanOrEqualTo(0.9);
  }

  private JsonNode source(Index index) {
    JsonNode source = rest().get(index.path("/_source/17?_source_exclude_vectors=false"));
    assertThat(source.get("v")).hasSize(384);
    return source;
  }
}
