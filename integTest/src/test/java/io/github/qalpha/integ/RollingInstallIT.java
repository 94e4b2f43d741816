package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static io.github.qalpha.integ.Scores.sameHitsAs;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.node.ElasticsearchNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** A master with the plugin, and a data node that gets it only in the end. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RollingInstallIT extends NodeTestCase {
  private static final int SIZE = 1000;
  private static final String ON_BARE = "'index.routing.allocation.require._name':'bare'";

  private final Index coded = new Index(this::rest, "coded");
  private final Index stock = new Index(this::rest, "stock");
  private ElasticsearchNode bare;

  @BeforeAll
  void loadThenJoin() throws IOException {
    coded
        .create(
            ENABLED
                + ",'index.qalpha.options':'min=100','number_of_shards':2,'number_of_replicas':1",
            Index.VECTOR)
        .load(0, SIZE);
    bare = cluster.newDataNode("bare");
    bare.removePlugin();
    bare.start();
    rest().awaitHealth("wait_for_nodes=2");
    stock.create(ON_BARE, Index.VECTOR).load(0, 100).update("'index.blocks.write':true");
  }

  @AfterAll
  void leave() throws IOException {
    bare.close();
    rest().awaitHealth("wait_for_nodes=1");
  }

  @Test
  @Order(1)
  void optingInIsRefusedThroughEitherNode() throws IOException {
    Snapshots.take(cluster, "rolling", stock);
    for (Rest node : List.of(rest(), new Rest(bare.uri()))) {
      for (String setting : List.of(ENABLED, "'index.qalpha.enabled':false")) {
        String body = "{'settings':{" + setting + "}}";
        for (Rest.Response response :
            List.of(
                node.send("PUT", "/new", body),
                node.send("PUT", "/stock/_settings?reopen=true", body),
                node.send("POST", "/stock/_clone/new", body),
                Snapshots.restoreAs(
                    new Index(() -> node, "new"),
                    "rolling",
                    "'index_settings':{" + setting + "}"))) {
          response.isRejected("nodes [bare] lack", "install it");
        }
      }
    }
  }

  @Test
  @Order(2)
  void shardsStayOffTheNodeThatLacksThePlugin() {
    rest()
        .put(
            "/_index_template/spread",
            "{'index_patterns':['spread'],'template':{'settings':{%s,%s}}}"
                .formatted(ENABLED, "'number_of_shards':4,'auto_expand_replicas':'0-all'"));
    index("spread").load(0, 20).awaitGreen();
    rest().delete("/_index_template/spread");

    rest().awaitHealth("wait_for_no_relocating_shards&wait_for_no_initializing_shards");
    assertThat(rest().get("/_cat/shards/coded,spread?format=json").findValuesAsText("node"))
        .contains(Cluster.MASTER)
        .doesNotContain("bare");
    String replica = "{'index':'coded','shard':0,'primary':false}";
    assertThat(rest().post("/_cluster/allocation/explain", replica).toString())
        .contains("lacks this version of the qalpha plugin");
  }

  @Test
  @Order(3)
  void eitherNodeTakesSearchesAndWrites() throws IOException {
    Rest client = new Rest(bare.uri());
    Index throughBare = new Index(() -> client, coded.name());
    throughBare.update("'index.qalpha.search_options':'recall=0.99'");
    assertThat(throughBare.load(SIZE, SIZE + 10).recall(row -> row < SIZE + 10))
        .isGreaterThanOrEqualTo(0.95);
    for (KnnForm form : KnnForm.values()) {
      String filter = ",'filter':{'range':{'row':{'gte':5}}},'_name':'near'";
      String search = "{" + form.of(Vectors.ROWS.get(7), filter) + "}";
      assertThat(throughBare.hits(search)).containsKey(7).is(sameHitsAs(coded.hits(search)));
    }
    String thorough =
        "{'knn':{" + Index.knn(Vectors.ROWS.get(7)) + "},'ext':{'qalpha':{'recall':0.99}}}";
    client.send("POST", "/coded/_search", thorough).isRejected("unknown named object", "SearchExt");
    rest().post("/coded,stock/_search", thorough);
    assertThat(rest().get("/_qalpha/stats").get("indices").fieldNames())
        .toIterable()
        .containsExactly("coded", "spread");
    assertThat(rest().post("/stock/_qalpha/recall", "{'field':'v'}").get("recall").asDouble())
        .isGreaterThan(0.5);
  }

  @Test
  @Order(4)
  void installingThePluginEndsAllOfIt() throws IOException {
    bare.stop();
    assertThat(Files.readString(bare.home().resolve("logs/qalpha.log")))
        .doesNotContain("unknown setting", "marking and sending shard failed");
    // The installer says this of every plugin that asks for no entitlement.
    assertThat(bare.installPlugin(cluster.pluginZip()))
        .filteredOn(line -> line.matches("(?i).*warning.*"))
        .singleElement()
        .asString()
        .contains("no additional entitlements");
    bare.start();
    rest().awaitHealth("wait_for_nodes=2");
    rest().awaitGreen();
    assertThat(coded.recall(row -> row < SIZE + 10, "?preference=_only_nodes:bare"))
        .isGreaterThanOrEqualTo(0.95);
    stock.reopenWith(ENABLED).ok();
    assertThat(stock.awaitGreen().forceMerge(1).formats()).containsExactly("QalphaVectorsFormat");
  }
}
