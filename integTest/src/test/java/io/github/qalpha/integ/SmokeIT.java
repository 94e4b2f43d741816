package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** One pass through each hook that the plugin has in Elasticsearch, for trying another release. */
class SmokeIT extends NodeTestCase {
  private static final int SIZE = 2000;

  @Test
  void writesSearchesMergesAndReports() {
    assertThat(rest().get("/_nodes?filter_path=nodes.*.version").findValue("version").asText())
        .isEqualTo(System.getProperty("elasticsearch.version"));
    Index index =
        index("smoke")
            .create(Index.ENABLED + ",'index.qalpha.options':'min=500'", Index.VECTOR)
            .load(0, SIZE / 2)
            .load(SIZE / 2, SIZE);
    assertThat(index.segments("v", "trained")).isEqualTo(2);
    assertThat(index.recall(row -> row < SIZE)).isGreaterThanOrEqualTo(0.93);
    assertThat(rest().post("/smoke/_qalpha/recall", "{'field':'v'}").get("recall").asDouble())
        .isGreaterThanOrEqualTo(0.9);
    index.putMapping("'bits':{'type':'dense_vector','element_type':'bit'}").isRejected("[bit]");
    index.update("'index.qalpha.search_options':'recall=0.99'");
    assertThat(index.forceMerge(1).recall(row -> row < SIZE)).isGreaterThanOrEqualTo(0.97);
  }
}
