package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.lucene.util.VectorUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The recall target holds, at ordinary cost, for queries and data that calibration did not expect.
 */
class StopRuleTest {
  private static final int DIMENSIONS = 128;
  private static final List<float[]> DOCUMENTS = Vectors.documents(16_000, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);
  private static final QalphaSearchStrategy DEFAULT = QalphaSearchStrategy.DEFAULT;

  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(ints = {1, 8})
  void queriesUnlikeTheDocuments(int segments) throws IOException {
    List<float[]> unlike =
        Vectors.map(QUERIES, v -> VectorUtil.l2normalize(Vectors.jittered(v, 0.15, random)));
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), DOT_PRODUCT)) {
      int size = DOCUMENTS.size() / segments;
      for (int first = 0; first < DOCUMENTS.size(); first += size) {
        index.add(DOCUMENTS.subList(first, first + size));
      }
      assertThat(index.recall(unlike)).isGreaterThan(0.93);
      assertThat(index.recall(unlike, null, DEFAULT.withRecall(0.99), 10)).isGreaterThan(0.98);
    }
  }

  /** faiss#3245: metres from the centre of the Earth. */
  @Test
  void tightClustersThatLieFarApartAreSearchedExactly() throws IOException {
    float[][] cities = {
      {4.2e6f, 1.7e5f, 4.78e6f}, {1.33e6f, -4.65e6f, 4.14e6f}, {-3.96e6f, 3.35e6f, 3.7e6f}
    };
    List<float[]> points =
        IntStream.range(0, 9100)
            .mapToObj(i -> Vectors.jittered(cities[i % 3], 700, random))
            .toList();
    try (TrialIndex index = TrialIndex.trained("auto", EUCLIDEAN, points.subList(100, 9100))) {
      assertThat(index.recall(points.subList(0, 100))).isGreaterThan(0.95);
      assertThat(index.stats().searchedExactly()).isTrue();
      assertThat(index.stats().calibratedRecall()).isEqualTo(1);
    }
  }

  /** faiss#1588. */
  @ParameterizedTest
  @ValueSource(ints = {5, 30})
  void manyCopiesOfOneVectorCostOtherQueriesNothing(int percent) throws IOException {
    List<float[]> documents =
        Vectors.map(DOCUMENTS, v -> random.nextInt(100) < percent ? DOCUMENTS.get(0) : v);
    try (TrialIndex index = TrialIndex.trained("auto", DOT_PRODUCT, documents)) {
      assertThat(index.stats().searchedExactly()).isFalse();
      assertThat(index.reads(QUERIES, null, DEFAULT)).isLessThan(60);
      assertThat(index.reads(DOCUMENTS.subList(0, 1), null, DEFAULT)).isLessThan(60);
      assertThat(index.recall(QUERIES))
          .isGreaterThan(0.93)
          .isCloseTo(index.stats().calibratedRecall(), within(0.03));
    }
  }

  @Test
  void codesThatNeedHundredsOfReadsStillBeatAScanOfWideVectors() throws IOException {
    List<float[]> queries = Vectors.queries(384);
    try (TrialIndex index =
        TrialIndex.trained("bytes=13", DOT_PRODUCT, Vectors.documents(5000, 384))) {
      assertThat(index.stats().searchedExactly()).isFalse();
      assertThat(index.reads(queries, null, DEFAULT)).isBetween(150.0, 1500.0);
      assertThat(index.recall(queries)).isGreaterThan(0.93);
    }
  }

  /** Their searches go many times as deep as usual, which calibration must allow for. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4})
  void veryCoarseCodesHaveTheRecallThatTheyReport(int seed) throws IOException {
    String options = "rvq,m=4,weights=shared,seed=" + seed;
    try (TrialIndex index = TrialIndex.trained(options, EUCLIDEAN, Vectors.documents(8000, 32))) {
      assertThat(index.stats().searchedExactly()).isFalse();
      assertThat(index.recall(Vectors.queries(32)))
          .isGreaterThan(0.93)
          .isCloseTo(index.stats().calibratedRecall(), within(0.03));
    }
  }

  /** Short codes misjudge which vector is nearest, and its copies then fill the shortlist. */
  @Test
  void aSearchLooksPastTheCopiesOfItsFirstCandidate() throws IOException {
    List<float[]> copies = IntStream.range(0, 4000).mapToObj(i -> DOCUMENTS.get(i % 40)).toList();
    try (TrialIndex index = TrialIndex.trained("bytes=16,lists=1", DOT_PRODUCT, copies)) {
      assertThat(index.stats().searchedExactly()).isFalse();
      assertThat(index.recall(QUERIES)).isGreaterThan(0.9);
    }
  }

  /** k-NN#1003. Document-level security hides documents in the same way. */
  @ParameterizedTest
  @ValueSource(ints = {7, 3200})
  void deletionsCostWhatAFilterOfTheSameDocumentsDoes(int keptOneIn) throws IOException {
    try (TrialIndex index = TrialIndex.trained("auto", DOT_PRODUCT, DOCUMENTS)) {
      double filtered = index.reads(QUERIES, index.filter(id -> id % keptOneIn == 0), DEFAULT);
      index.delete(id -> id % keptOneIn != 0);
      assertThat(index.reads(QUERIES, null, DEFAULT))
          .isCloseTo(filtered, within(1.0))
          .isLessThan(60);
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
    }
  }
}
