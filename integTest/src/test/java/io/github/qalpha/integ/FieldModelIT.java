package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** A shard keeps its model through whatever happens to it. */
class FieldModelIT extends NodeTestCase {
  private static final String SETTINGS = Index.ENABLED + "," + Index.NO_MERGES;

  /** A segment of 50 vectors has codes only if its flush found a model. */
  private static void assertFlushesShare(Index index, int size, int models) {
    index.load(size, size + 50);
    assertThat(index.segments("v", "exact")).isZero();
    assertThat(index.stats("v").get("models").asInt()).isEqualTo(models);
    assertThat(index.count()).isEqualTo(size + 50);
    assertThat(index.recall(row -> row < size + 50)).isGreaterThanOrEqualTo(0.95);
  }

  @Test
  void aShrunkShardTakesOneOfItsSourcesModelsAndMergesToOne() {
    Index source =
        index("two-shards").create(SETTINGS + ",'number_of_shards':2", Index.VECTOR).load(0, 2400);
    source.update("'index.blocks.write':true");
    rest()
        .post(
            "/two-shards/_shrink/shrunk",
            "{'settings':{'index.blocks.write':null,'number_of_replicas':0}}");
    Index shrunk = index("shrunk").awaitGreen();
    assertFlushesShare(shrunk, 2400, 2);
    assertFlushesShare(shrunk.forceMerge(1), 2450, 1);
  }

  @Test
  void aKillWhileTheModelIsBeingReplacedLeavesTheOldOneInUse() throws Exception {
    Index index = index("replacing").create(SETTINGS, Index.VECTOR).load(0, 1200).load(1200, 2400);
    SlowMerge.begin(index, cluster.master());
    index.update("'index.qalpha.options':null");
    cluster.master().kill();
    cluster.start();
    assertFlushesShare(index, 2400, 1);
  }
}
