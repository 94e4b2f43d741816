package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static io.github.qalpha.integ.Scores.sameHitsAs;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Search effort, options and models change on a live index. */
class TuningIT extends NodeTestCase {
  private static String field(String options) {
    return "'v':{'type':'dense_vector','dims':384,'meta':{'qalpha':'" + options + "'}}";
  }

  private static List<String> methods(Index index) {
    return index.stats("v").get("methods").propertyStream().map(Map.Entry::getKey).toList();
  }

  private List<String> segmentNames(Index index) {
    return rest()
        .get("/_cat/segments/" + index.name() + "?format=json")
        .findValuesAsText("segment");
  }

  @Test
  void searchOptionsTradeRecallForEffort() {
    Index index = index("effort").create(ENABLED, Index.VECTOR).load(0, 8000).forceMerge(1);
    index.update("'index.qalpha.search_options':'probes=1,recall=0.5,rescore=1'");
    double hasty = index.recall(row -> row < 8000);
    index.update("'index.qalpha.search_options':'probes=10000,rescore=20'");
    double thorough = index.recall(row -> row < 8000);
    assertThat(thorough).isGreaterThanOrEqualTo(0.999).isGreaterThan(hasty + 0.02);

    float[] row = Vectors.ROWS.get(3);
    String search = "{'knn':{" + Index.knn(row) + ",'rescore_vector':{'oversample':0}}}";
    index.update("'index.qalpha.search_options':'rescore=off'");
    Map<Integer, Float> estimated = index.hits(search);
    index.update("'index.qalpha.search_options':null");
    assertThat(index.hits(search)).containsKey(3).isNot(sameHitsAs(estimated));
    assertThat(estimated).containsKey(3);

    // These keys belong to rvq, and an index may mix methods.
    index.update("'index.qalpha.search_options':'prune=4,layers=2'");
    assertThat(index.hits(search)).containsKey(3);
    String fetchInOrder = "{'size':50,'sort':'_doc','_source':{'exclude_vectors':false}}";
    assertThat(index.search(fetchInOrder).at("/hits/hits/49/_source/v")).hasSize(384);
  }

  @Test
  void newOptionsReachNewSegmentsAndAForceMergeTheRest() {
    Index index =
        index("options")
            .create(ENABLED + ",'index.qalpha.options':'pq,m=32,k=16,min=1'", Index.VECTOR)
            .load(0, 1000);
    index.update("'index.qalpha.options':'pq,m=96,k=16,min=1'");
    index.load(1000, 2000);
    assertThat(methods(index)).anyMatch(m -> m.contains("m=32")).anyMatch(m -> m.contains("m=96"));
    assertThat(index.segments("v", "outdated")).isOne();

    List<String> before = segmentNames(index);
    index.forceMerge(100);
    assertThat(methods(index)).allMatch(method -> method.contains("m=96"));
    assertThat(segmentNames(index)).hasSize(2).contains(before.getLast());

    index.forceMerge(1);
    index.putMapping(field("rvq,m=8,k=16,min=1")).ok();
    assertThat(index.segments("v", "outdated")).isOne();
    index.forceMerge(1);
    assertThat(methods(index)).singleElement().asString().startsWith("rvq,m=8");
    assertThat(index.segments("v", "outdated")).isZero();
    assertThat(index.recall(row -> row < 2000)).isGreaterThanOrEqualTo(0.95);

    List<String> settled = segmentNames(index);
    assertThat(segmentNames(index.forceMerge(1))).isEqualTo(settled);
  }

  @Test
  void aSecondCopyScansFewerCodesAndGivesNoHitTwice() {
    // On half as many, the gain is no greater than the noise of calibration.
    int size = Vectors.ROWS.size();
    Index index =
        index("copies").create(ENABLED, Index.VECTOR).load(0, 6000).load(6000, size).forceMerge(1);
    assertThat(index.recall(row -> true)).isGreaterThanOrEqualTo(0.95);
    JsonNode one = index.stats("v");
    long scanned = codesScannedByDefault(index);

    index.putMapping(field("copies=5")).isRejected("copies", "4");
    index.putMapping(field("copies=2")).ok();
    assertThat(index.segments("v", "outdated")).isOne();
    assertThat(index.forceMerge(1).recall(row -> true)).isGreaterThanOrEqualTo(0.95);
    JsonNode two = index.stats("v");
    assertThat(two.get("vectors")).isEqualTo(one.get("vectors"));
    assertThat(two.get("code_size_in_bytes").asLong())
        .isGreaterThan(one.get("code_size_in_bytes").asLong() * 3 / 2);
    assertThat(codesScannedByDefault(index)).isLessThan(scanned);
    String many = "{'size':500,'_source':false,'knn':{'field':'v','k':500,'query_vector':%s}}";
    assertThat(index.hits(many.formatted(Vectors.json(Vectors.QUERIES.getFirst())))).hasSize(500);
  }

  /** Without {@code num_candidates}: so small a segment has few samples for a higher target. */
  private static long codesScannedByDefault(Index index) {
    long before = index.stats("v").at("/search/codes_scanned").asLong();
    String search = "{'_source':false,'knn':{'field':'v','k':10,'query_vector':%s}}";
    Vectors.QUERIES.forEach(query -> index.hits(search.formatted(Vectors.json(query))));
    return index.stats("v").at("/search/codes_scanned").asLong() - before;
  }

  /** The merge itself is one task of the pool, and the work that it shares out is more. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMergeUsesThePoolsOtherThreadsOnlyIfAsked(boolean parallel) {
    Index index =
        index("parallel-" + parallel)
            .create(
                ENABLED + ",'index.merge.intra_merge_parallelism_enabled':" + parallel,
                Index.VECTOR)
            .load(0, 1500)
            .load(1500, 3000);
    String pool = "/_nodes/stats/thread_pool?filter_path=**.merge.completed";
    long before = rest().get(pool).findValue("completed").asLong();
    index.forceMerge(1);
    assertThat(rest().get(pool).findValue("completed").asLong() - before > 2).isEqualTo(parallel);
    assertThat(index.recall(row -> row < 3000)).isGreaterThanOrEqualTo(0.95);
  }

  @Test
  void aModelCodesSegmentsAndItsLossLosesNothing() throws IOException {
    byte[] model = Models.train("pq,m=48,k=16");
    Path file = cluster.installModel("words.bin", model);
    Index index = index("model").create(ENABLED, field("model=words.bin")).load(0, 2500);
    assertThat(methods(index)).allMatch(method -> method.contains("m=48"));
    assertThat(index.recall(row -> row < 2500)).isGreaterThanOrEqualTo(0.95);

    Files.delete(file);
    index.putMapping("'unrelated':{'type':'keyword'}").ok();
    index.update("'index.qalpha.search_options':'recall=0.96','index.qalpha.options':'pq'");
    rest().post("/model/_close", "");
    rest().post("/model/_open?wait_for_active_shards=1&timeout=15m", "");
    index.load(2500, 5000).forceMerge(1);
    JsonNode stats = index.stats("v");
    assertThat(stats.at("/warnings/0").asText()).contains("config/qalpha/words.bin", "[auto]");
    assertThat(stats.get("vectors").asInt()).isEqualTo(5000);
    assertThat(index.recall(row -> row < 5000)).isGreaterThanOrEqualTo(0.95);

    cluster.installModel("words.bin", model);
    assertThat(methods(index.forceMerge(1))).singleElement().asString().contains("m=48");
    assertThat(index.stats("v").has("warnings")).isFalse();

    cluster.installModel("words.bin", Models.train("pq,m=64,k=16"));
    assertThat(methods(index.forceMerge(1))).singleElement().asString().contains("m=64");
  }

  @Test
  void rejectsModelsThatDoNotFit() throws IOException {
    byte[] model = Models.train("pq,m=8,k=16");
    Path fine = cluster.installModel("fine", model);
    cluster.installModel("cut", Arrays.copyOf(model, model.length / 2));
    Path outside = Files.write(cluster.master().home().resolve("outside"), model);
    Files.createSymbolicLink(fine.resolveSibling("link"), outside);
    Index index = index("unfit").create(ENABLED, "");

    index.putMapping(field("model=cut")).isRejected("field [v]", "cannot load config/qalpha/cut");
    index.putMapping(field("model=link")).isRejected("cannot load config/qalpha/link");
    index.putMapping(field("model=fine,m=4")).isRejected("field [v]", "model");
    index
        .putMapping(field("model=fine").replace("384", "128"))
        .isRejected("field [v]", "384", "128");

    index.putMapping("'v':{'type':'dense_vector','meta':{'qalpha':'model=fine'}}").ok();
    rest().send("PUT", "/unfit/_doc/0", "{'v':[1,2,3]}").isRejected("field [v]", "384");
    rest().put("/unfit/_doc/0?refresh", "{'v':" + Arrays.toString(Vectors.ROWS.get(0)) + "}");
    assertThat(index.count()).isOne();
  }
}
