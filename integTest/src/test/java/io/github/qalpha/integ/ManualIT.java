package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The manual's examples work, and its table of statistics is complete. */
class ManualIT extends NodeTestCase {
  @Test
  void examplesRun() throws Exception {
    Manual page = Manual.page("elasticsearch.md");
    cluster.installModel("minilm.qalpha", Models.train("pq,m=48,k=16"));
    assertThat(page.run(rest())).containsPattern(Pattern.compile("\"title\" ?: ?\"Apples\""));
    assertThat(Manual.page("troubleshooting.md").run(rest())).contains("suggested_search_options");
    assertThat(Manual.page("tenants-and-shards.md").run(rest())).contains("\"_routing\":\"acme\"");
  }

  @Test
  void everyStatisticIsExplained() throws Exception {
    Index index = index("explained").create(Index.ENABLED, Index.VECTOR).load(0, 4100);
    JsonNode stats = index.stats("v");
    assertThat(stats.has("calibrated_recall")).isTrue();
    String table = Manual.page("elasticsearch.md").section("Statistics").text();
    stats.fieldNames().forEachRemaining(name -> assertThat(table).contains("`" + name));
  }
}
