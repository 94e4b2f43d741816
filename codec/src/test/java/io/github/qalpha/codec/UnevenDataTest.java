package io.github.qalpha.codec;

import static io.github.qalpha.codec.QalphaSearchStrategy.DEFAULT;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Data that a model of the whole fits badly keeps the target, and at a bounded cost. */
class UnevenDataTest {
  private static final List<float[]> DOCUMENTS = Vectors.documents(15_000, 128);
  private static final List<float[]> QUERIES = Vectors.queries(128);

  private final Random random = new Random(1);

  /** pgvector#21. */
  @Test
  void aFewVectorsOfAWiderModelAmongPaddedOnes() throws IOException {
    List<float[]> padded = Vectors.map(DOCUMENTS, v -> Arrays.copyOf(v, 384));
    try (TrialIndex index =
        TrialIndex.trained(
            "auto",
            DOT_PRODUCT,
            Vectors.joined(padded, Vectors.documents(15_150, 384).subList(15_000, 15_150)))) {
      assertThat(index.recall(Vectors.queries(384))).isGreaterThan(0.945);
    }
  }

  /** The origin is nearer to a unit vector than most of its neighbours are. */
  @ParameterizedTest
  @EnumSource(names = {"EUCLIDEAN", "MAXIMUM_INNER_PRODUCT"})
  void zeroVectorsDrawNoOthersIntoTheirList(VectorSimilarityFunction similarity)
      throws IOException {
    List<float[]> vectors =
        Vectors.map(DOCUMENTS, v -> random.nextInt(10) == 0 ? new float[v.length] : v);
    try (TrialIndex index = TrialIndex.trained("auto", similarity, vectors)) {
      assertThat(index.stats().largestList()).isLessThan(vectors.size() / 8);
    }
  }

  /** lance#1766. */
  @Test
  void aThirdOfTheVectorsAreZero() throws IOException {
    try (TrialIndex plain = TrialIndex.trained("auto", EUCLIDEAN, DOCUMENTS);
        TrialIndex zeros =
            TrialIndex.trained(
                "auto",
                EUCLIDEAN,
                Vectors.map(DOCUMENTS, v -> random.nextInt(3) == 0 ? new float[v.length] : v))) {
      assertThat(zeros.recall(QUERIES)).isGreaterThan(0.945);
      assertThat(zeros.codesScanned(QUERIES, null))
          .isLessThan(3 * plain.codesScanned(QUERIES, null));
      assertThat(zeros.reads(QUERIES, null, DEFAULT))
          .isLessThan(3 * plain.reads(QUERIES, null, DEFAULT));
    }
  }
}
