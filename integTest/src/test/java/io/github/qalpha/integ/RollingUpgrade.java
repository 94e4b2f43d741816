package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.node.ElasticsearchNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Two nodes, one of which has an earlier plugin. {@code bin/check-release upgrade} builds that
 * plugin and runs this.
 */
class RollingUpgrade {
  private static final int SIZE = 3000;
  private static final String ON = "'index.routing.allocation.require._name':";

  private static void install(ElasticsearchNode node, Path zip) throws IOException {
    node.removePlugin();
    node.installPlugin(zip);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theOlderNodeIsSentNoSegment(boolean masterIsOlder) throws Exception {
    Path previous = Path.of(System.getProperty("qalpha.previous.zip"));
    Path today = Cluster.defaults().pluginZip();
    try (Cluster cluster =
            new Cluster(Cluster.defaults().withPlugin(masterIsOlder ? previous : today));
        ElasticsearchNode second = cluster.newDataNode("second")) {
      install(second, masterIsOlder ? today : previous);
      second.start();
      cluster.rest().awaitHealth("wait_for_nodes=2");
      ElasticsearchNode older = masterIsOlder ? cluster.master() : second;
      List<String> names =
          masterIsOlder ? List.of("master", "second") : List.of("second", "master");
      Index old = loadOn(names.getFirst(), new Index(cluster::rest, "old"));
      Index recent = loadOn(names.getLast(), new Index(cluster::rest, "recent"));

      for (Index each : List.of(old, recent)) {
        each.update(ON + "null,'number_of_replicas':1");
      }
      old.awaitGreen();
      String why = masterIsOlder ? "cannot read qalpha segments" : "too old to read";
      String replica = "{'index':'recent','shard':0,'primary':false}";
      Rest.await(
          "the refusal",
          () ->
              cluster
                  .rest()
                  .post("/_cluster/allocation/explain", replica)
                  .toString()
                  .contains(why));
      cluster.rest().awaitHealth("wait_for_no_initializing_shards");
      String uuid = cluster.rest().get("/recent/_settings").findValue("uuid").asText();
      String[] files = older.home().resolve("data/indices/" + uuid + "/0/index").toFile().list();
      // A node locks the folder before it asks for a copy, and is refused.
      assertThat(files == null ? new String[0] : files).isSubsetOf("write.lock");
      for (Rest node : List.of(cluster.rest(), new Rest(second.uri()))) {
        for (String name : List.of("old", "recent")) {
          assertThat(new Index(() -> node, name).recall(row -> row < SIZE))
              .isGreaterThanOrEqualTo(0.95);
        }
        JsonNode shards = node.send("GET", "/_qalpha/stats", "").body().get("_shards");
        assertThat(shards.get("successful").asInt()).isPositive();
        assertThat(shards.get("failed").asInt()).isPositive();
      }
      if (!masterIsOlder) {
        Snapshots.take(cluster, "mixed", recent);
        Snapshots.restore(cluster, "mixed", recent, "'number_of_replicas':0");
        assertThat(
                cluster
                    .rest()
                    .get("/_cat/shards/recent-restored?format=json")
                    .findValuesAsText("node"))
            .containsOnly("master");
      }

      older.stop();
      assertThat(Files.readString(older.home().resolve("logs/qalpha.log")))
          .doesNotContain("IndexFormatTooNew");
      install(older, today);
      older.start();
      second.discover(cluster.master());
      cluster.rest().awaitHealth("wait_for_nodes=2");
      cluster.rest().awaitGreen();
      assertThat(old.segments("v", "outdated")).isPositive();
      assertThat(old.forceMerge(1000).segments("v", "outdated")).isZero();
      for (Index each : List.of(old, recent)) {
        assertThat(each.recall(row -> row < SIZE, "?preference=_only_nodes:" + names.getFirst()))
            .isGreaterThanOrEqualTo(0.95);
      }
    }
  }

  private static Index loadOn(String node, Index index) {
    index.create(Index.ENABLED + "," + ON + "'" + node + "'", Index.VECTOR).load(0, SIZE);
    index.rest().post(index.path("/_flush"), "");
    return index;
  }
}
