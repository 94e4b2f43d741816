package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.node.ElasticsearchNode;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Two nodes, of which the second joins late and is killed twice. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ClusterIT extends NodeTestCase {
  private static final String SECOND = "second";
  private static final String ON_SECOND = "'index.routing.allocation.require._name':'second'";
  private static final int SIZE = 6000;

  private final Index replicated = new Index(this::rest, "replicated");
  private ElasticsearchNode second;

  @BeforeAll
  void loadThenJoin() throws IOException {
    replicated
        .create(
            ENABLED
                + ",'index.qalpha.options':'min=500','number_of_shards':2,'number_of_replicas':1",
            Index.VECTOR)
        .load(0, SIZE);
    rest().post("/replicated/_flush", "");
    second = cluster.newDataNode(SECOND);
    startSecond();
  }

  @AfterAll
  void leave() throws IOException {
    second.close();
    rest().awaitHealth("wait_for_nodes=1");
  }

  private void startSecond() throws IOException {
    second.start();
    rest().awaitHealth("wait_for_nodes=2");
    rest().awaitGreen();
  }

  private void killSecond() throws IOException {
    second.kill();
    rest().awaitHealth("wait_for_nodes=1");
  }

  private static String only(String node) {
    return "?preference=_only_nodes:" + node;
  }

  @Test
  @Order(1)
  void replicasRecoverTheCodes() throws IOException {
    assertThat(replicated.recall(row -> row < SIZE, only(SECOND))).isGreaterThanOrEqualTo(0.95);
    JsonNode stats = new Rest(second.uri()).get("/_qalpha/stats");
    assertThat(stats.at("/_shards/successful").asInt()).isEqualTo(4);
    assertThat(stats.get("nodes").findValuesAsText("name"))
        .containsExactlyInAnyOrder(Cluster.MASTER, SECOND);
    assertThat(stats.at("/indices/replicated/fields/v/vectors").asInt()).isEqualTo(SIZE);
    assertThat(stats.at("/indices/replicated/fields/v/segments/trained").asInt()).isEqualTo(2);
  }

  @Test
  @Order(2)
  void aRelocatedShardAndItsNewReplicaGoOnWritingCodes() {
    Index index =
        index("carried")
            .create(ENABLED + ",'index.routing.allocation.require._name':'master'", Index.VECTOR)
            .load(0, 1200);
    rest().post("/carried/_flush", "");
    index.update(ON_SECOND);
    rest().awaitGreen();
    index.update("'index.routing.allocation.require._name':null,'number_of_replicas':1");
    index.awaitGreen().load(1200, 1250);
    for (String node : List.of(Cluster.MASTER, SECOND)) {
      rest()
          .post(
              index.path("/_search" + only(node)),
              "{'knn':{" + Index.knn(Vectors.ROWS.get(0)) + "}}");
    }
    assertThat(index.stats("v").at("/search/total").asInt()).isEqualTo(2);
    assertThat(index.stats("v").at("/search/exact_scans").asInt()).isZero();
    assertThat(index.stats("v").get("models").asInt()).isEqualTo(1);
    rest().delete(index.path(""));
  }

  @Test
  @Order(2)
  void aSnapshotRestoresTheCodes() {
    Snapshots.take(cluster, "replicated", replicated);
    Index restored = Snapshots.restore(cluster, "replicated", replicated, "'number_of_replicas':0");
    assertThat(restored.segments("v", "trained")).isEqualTo(2);
    assertThat(restored.recall(row -> row < SIZE)).isGreaterThanOrEqualTo(0.95);
    rest().delete(restored.path(""));
  }

  @Test
  @Order(3)
  void aShardRelocatesToANodeThatLacksItsModel() throws IOException {
    cluster.installModel("master-only", Models.train("pq,m=48,k=16"));
    Index moved =
        index("moved")
            .create(
                ENABLED
                    + ",'index.qalpha.options':'model=master-only'"
                    + ",'index.routing.allocation.require._name':'master'",
                Index.VECTOR)
            .load(0, 2000);
    rest().post("/moved/_flush", "");
    moved.update(ON_SECOND);
    rest().awaitGreen();
    assertThat(moved.recall(row -> row < 2000, only(SECOND))).isGreaterThanOrEqualTo(0.95);

    moved.putMapping("'w':{'type':'dense_vector','dims':384}").ok();
    moved.load(2000, 3000).forceMerge(1);
    assertThat(moved.recall(row -> row < 3000)).isGreaterThanOrEqualTo(0.95);
    assertThat(moved.stats("v").at("/warnings/0").asText()).contains("node [second]");
    rest().delete(moved.path(""));
  }

  @Test
  @Order(4)
  void aKillDuringBulkIndexingLosesNothingAcknowledged() throws Exception {
    // The lone copy replays its translog; the replicas catch up from their primaries.
    Index lone = index("lone").create(ENABLED + "," + ON_SECOND, Index.VECTOR);
    Set<Integer> inLone = ConcurrentHashMap.newKeySet();
    Set<Integer> inReplicated = ConcurrentHashMap.newKeySet();
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              for (int from = SIZE; from + 100 <= Vectors.ROWS.size(); from += 100) {
                bulk(replicated, from, inReplicated);
                if (!bulk(lone, from, inLone)) {
                  bulk(replicated, from + 100, inReplicated);
                  return;
                }
              }
              throw new AssertionError("The sample ran out before the node was killed");
            });
    Rest.await("some bulks", () -> inLone.size() >= 2500 || writer.isDone());
    killSecond();
    writer.join();
    startSecond();

    Set<Integer> stored = rowsOf(lone.refresh(), SECOND);
    assertThat(stored.containsAll(inLone)).isTrue();
    assertThat(lone.recall(stored::contains)).isGreaterThanOrEqualTo(0.95);
    for (String node : List.of(Cluster.MASTER, SECOND)) {
      Set<Integer> rows = rowsOf(replicated.refresh(), node);
      assertThat(rows.containsAll(inReplicated)).isTrue();
      assertThat(replicated.recall(row -> row < SIZE || rows.contains(row), only(node)))
          .isGreaterThanOrEqualTo(0.95);
    }
  }

  /** Notes the documents that were acknowledged, and tells whether all were. */
  private boolean bulk(Index index, int from, Set<Integer> acknowledged) {
    String body = Index.bulkBody(from, from + 100, Vectors::document);
    JsonNode response = rest().send("POST", index.path("/_bulk?timeout=5s"), body).body();
    for (JsonNode item : response.path("items")) {
      if (item.at("/index/status").asInt() < 300) {
        acknowledged.add(item.at("/index/_id").asInt());
      }
    }
    return !response.path("errors").asBoolean(true);
  }

  /** The rows written by the test above that have a vector on a node. */
  private Set<Integer> rowsOf(Index index, String node) {
    String search =
        """
        {'size':10000,'_source':false,'query':{'bool':{'filter':[
          {'exists':{'field':'v'}},{'range':{'row':{'gte':%d}}}]}}}"""
            .formatted(SIZE);
    return Index.hitsOf(rest().post(index.path("/_search" + only(node)), search)).keySet();
  }

  @Test
  @Order(5)
  void aKillDuringAMergeLosesNothing() throws Exception {
    Index merging = index("merging").create(ENABLED + "," + ON_SECOND, Index.VECTOR);
    SlowMerge.begin(merging.load(0, 3000).load(3000, SIZE), second);
    killSecond();
    merging.update("'index.qalpha.options':null");
    startSecond();

    assertThat(merging.segments("v", "trained")).isEqualTo(2);
    assertThat(merging.count()).isEqualTo(SIZE);
    assertThat(merging.forceMerge(1).recall(row -> row < SIZE)).isGreaterThanOrEqualTo(0.95);
  }
}
