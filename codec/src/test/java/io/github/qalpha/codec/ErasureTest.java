package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelWriter;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.quantizer.Quantizer;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a merge purges does not live on in a model. */
class ErasureTest {
  private static final int DIMENSIONS = 96;
  private static final List<float[]> DOCUMENTS = Vectors.documents(10_000, DIMENSIONS);
  private static final List<float[]> KEPT = DOCUMENTS.subList(0, 5000);
  private static final List<float[]> SECRETS = Vectors.queries(DIMENSIONS).subList(0, 30);
  private static final List<float[]> COPIES =
      IntStream.range(0, 900).mapToObj(i -> SECRETS.get(i % SECRETS.size())).toList();

  /** The secrets that a centroid is within a cosine of 0.9 of, and no kept vector is. */
  private static long revealed(TrialIndex index) throws IOException {
    List<float[]> centroids = new ArrayList<>();
    for (int segment = 0; segment < index.reader().leaves().size(); segment++) {
      Model model = index.model(segment);
      for (int list = 0; list < model.lists(); list++) {
        centroids.add(model.decode(list, new Codes(1, 0), 0, 0));
      }
    }
    return SECRETS.stream()
        .filter(secret -> isNear(secret, centroids) && !isNear(secret, DOCUMENTS))
        .count();
  }

  private static boolean isNear(float[] unit, List<float[]> others) {
    return others.stream().anyMatch(other -> Vectors.closeness(COSINE, unit, other) > 0.9);
  }

  @ParameterizedTest
  @CsvSource({"auto,true", "auto,false", "rvq,false", "'pq,k=64,p=16',false"})
  void aMergeLeavesNoCentroidNearAPurgedVector(String options, boolean forced) throws IOException {
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(options), DOT_PRODUCT)) {
      index.add(Vectors.joined(COPIES, KEPT));
      assertThat(revealed(index)).isPositive();
      index.add(DOCUMENTS.subList(5000, 10_000)).delete(id -> id < COPIES.size());
      if (forced) {
        index.merge();
      } else {
        ((LogDocMergePolicy) index.writer().getConfig().getMergePolicy()).setMergeFactor(2);
        index.writer().commit();
        index.writer().maybeMerge();
      }
      assertThat(index.stats().vectors()).isEqualTo(DOCUMENTS.size());
      assertThat(revealed(index)).isZero();
    }
  }

  @Test
  void aForcedMergeAndAnOverwrittenIndexOweNothingToWhatIsGone() throws IOException {
    try (TrialIndex fresh = new TrialIndex(new QalphaVectorsFormat(), DOT_PRODUCT).add(KEPT);
        TrialIndex used = new TrialIndex(new QalphaVectorsFormat(), DOT_PRODUCT).add(DOCUMENTS)) {
      byte[] expected = ModelWriter.toBytes(fresh.model(0));
      used.delete(id -> id >= KEPT.size()).merge();
      assertThat(ModelWriter.toBytes(used.model(0))).isEqualTo(expected);
      used.add(DOCUMENTS).merge().writer().deleteAll();
      used.writer().commit();
      used.reader();
      assertThat(ModelWriter.toBytes(used.add(KEPT).model(0))).isEqualTo(expected);
      used.add(DOCUMENTS)
          .merge()
          .switchTo(
              TrialIndex.config(new QalphaVectorsFormat())
                  .setOpenMode(IndexWriterConfig.OpenMode.CREATE));
      assertThat(ModelWriter.toBytes(used.add(KEPT).model(0))).isEqualTo(expected);
    }
  }

  @Test
  void aModelGoesWithItsIndex() throws IOException {
    WeakReference<Quantizer> quantizer = quantizerOfAClosedIndex();
    ManagementFactory.getMemoryMXBean().gc();
    assertThat(quantizer.get()).isNull();
  }

  private static WeakReference<Quantizer> quantizerOfAClosedIndex() throws IOException {
    try (TrialIndex index =
        new TrialIndex(QalphaVectorsFormat.of("seed=77"), DOT_PRODUCT).add(KEPT)) {
      index.search(SECRETS.getFirst(), 10);
      return new WeakReference<>(index.model(0).quantizer());
    }
  }
}
