package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** A shard's segments share their model. */
class FieldModelIT extends NodeTestCase {
  private static final String SETTINGS = Index.ENABLED + "," + Index.NO_MERGES;

  private static void assertModels(Index index, int size, int models) {
    assertThat(index.segments("v", "exact")).isZero();
    assertThat(index.stats("v").get("models").asInt()).isEqualTo(models);
    assertThat(index.count()).isEqualTo(size);
    assertThat(index.recall(row -> row < size)).isGreaterThanOrEqualTo(0.95);
  }

  @Test
  void smallFlushesNeedNoTrainingAndLargeOnesShareIt() {
    Index index = index("growing").create(SETTINGS, Index.VECTOR).load(0, 50).load(50, 900);
    assertModels(index, 900, 1);
    assertThat(index.stats("v").has("calibrated_recall")).isFalse();

    assertModels(index.load(900, 5000).load(5000, 9100), 9100, 2);
    assertThat(index.stats("v").get("calibrated_recall").asDouble()).isBetween(0.9, 1.0);
  }

  @Test
  void aShrunkShardSearchesBothItsSourcesModelsAndMergesToOne() {
    String twoTrained = ",'number_of_shards':2,'index.qalpha.options':'min=500'";
    Index source = index("two-shards").create(SETTINGS + twoTrained, Index.VECTOR).load(0, 2400);
    source.update("'index.blocks.write':true");
    rest()
        .post(
            "/two-shards/_shrink/shrunk",
            "{'settings':{'index.blocks.write':null,'number_of_replicas':0}}");
    Index shrunk = index("shrunk").awaitGreen();
    assertModels(shrunk, 2400, 2);
    assertModels(shrunk.forceMerge(1), 2400, 1);
  }
}
