package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A request may not name a model that is missing, but no write stops when one goes missing. */
class LostModelIT extends NodeTestCase {
  @Test
  void everyWayOfNamingAMissingModelIsRefused() {
    String options = "'qalpha.options':'model=absent'";
    String settings = "'settings':{" + ENABLED + "," + options + "}";
    String patterns = "'index_patterns':['named'],";
    index("existing").create(ENABLED, "");
    for (Rest.Response response :
        List.of(
            rest().send("PUT", "/named", "{" + settings + "}"),
            rest().send("PUT", "/existing/_settings", "{" + options + "}"),
            rest().send("PUT", "/_template/named", "{" + patterns + settings + "}"),
            rest().send("PUT", "/_component_template/named", "{'template':{" + settings + "}}"),
            rest()
                .send(
                    "PUT",
                    "/_index_template/named",
                    "{" + patterns + "'template':{" + settings + "}}"))) {
      response.isRejected("[index.qalpha.options]", "config/qalpha/absent", "copy the model");
    }
  }

  @Test
  void rolloverAndAutoCreationGoOnWithoutTheFile() throws IOException {
    byte[] model = Models.train("pq,m=48,k=16");
    Path file = cluster.installModel("lost", model);
    rest()
        .put(
            "/_index_template/lost",
            """
            {'index_patterns':['lost-*'],'template':{
              'settings':{%s,'index.qalpha.options':'model=lost','number_of_replicas':0},
              'mappings':{'properties':{
                'v':{'type':'dense_vector','meta':{'qalpha':'model=lost'}}}}}}"""
                .formatted(ENABLED));
    rest().put("/lost-1", "{'aliases':{'lost':{}}}");
    Files.delete(file);

    rest().post("/lost/_rollover/lost-2", "");
    for (Index index : List.of(index("lost-2"), index("lost-auto"))) {
      index.load(
          0, 50, id -> "{'v':$,'dynamic':$}".replace("$", Arrays.toString(Vectors.ROWS.get(id))));
      assertThat(index.recall(row -> row < 50)).isGreaterThanOrEqualTo(0.99);
      for (String field : List.of("v", "dynamic")) {
        assertThat(index.stats(field).at("/warnings/0").asText())
            .contains("config/qalpha/lost", "copy the model", "[auto]");
      }
    }

    cluster.installModel("lost", model);
    Index repaired = index("lost-auto").forceMerge(1);
    assertThat(repaired.stats("v").has("warnings")).isFalse();
    assertThat(repaired.stats("v").get("options").asText()).contains("model=lost@");
    assertThat(repaired.segments("v", "outdated")).isZero();
    rest().delete("/_index_template/lost");
  }
}
