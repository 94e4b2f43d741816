package io.github.qalpha.codec;

import static io.github.qalpha.codec.QalphaSearchStrategy.DEFAULT;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every segment of 16 vectors has codes, whatever came before it. */
class SmallSegmentsTest {
  private static final List<float[]> DOCUMENTS = Vectors.documents(11_500, 128);
  private static final List<float[]> QUERIES = Vectors.queries(128);

  private static void assertOrdinary(TrialIndex index, List<float[]> queries) throws IOException {
    assertThat(index.allStats()).noneMatch(QalphaSegmentStats::searchedExactly);
    assertThat(index.reads(queries, null, DEFAULT)).isLessThan(50);
    assertThat(index.recall(queries)).isGreaterThan(0.95);
  }

  @Test
  void refreshesOfANewIndexShareOneTable() throws IOException {
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), DOT_PRODUCT)) {
      for (int first = 0; first < 5400; first += 900) {
        index.add(DOCUMENTS.subList(first, first + 900));
      }
      index.add(DOCUMENTS.subList(5400, 7400)).add(DOCUMENTS.subList(7400, 7416));
      assertOrdinary(index, QUERIES);
      assertThat(
              QalphaHeapPart.models(
                  index.allStats().stream().flatMap(stats -> stats.heap().stream()).toList()))
          .isEqualTo(1);
      assertThat(index.add(DOCUMENTS.subList(7416, 7431)).allStats().getLast().trained()).isFalse();
    }
  }

  /** ollama#8094. */
  @Test
  void vectorsOfAnotherLengthAfterATrainedSegment() throws IOException {
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), EUCLIDEAN)) {
      index.add(Vectors.map(DOCUMENTS.subList(0, 10_000), v -> Vectors.affine(v, 20, 0)));
      for (int first = 10_000; first < 11_500; first += 100) {
        index.add(DOCUMENTS.subList(first, first + 100));
      }
      assertOrdinary(index, QUERIES);
    }
  }

  @ParameterizedTest
  @EnumSource(names = "DOT_PRODUCT", mode = EnumSource.Mode.EXCLUDE)
  void vectorsFarFromTheOrigin(VectorSimilarityFunction similarity) throws IOException {
    UnaryOperator<float[]> move = vector -> Vectors.affine(vector, 1000, 500);
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), similarity)) {
      index
          .add(Vectors.map(DOCUMENTS.subList(0, 900), move))
          .add(Vectors.map(DOCUMENTS.subList(900, 1800), move));
      assertOrdinary(index, Vectors.map(QUERIES, move));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5})
  void aFlushWithAFewLongVectors(int length) throws IOException {
    Random random = new Random(length);
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), MAXIMUM_INNER_PRODUCT)) {
      index.add(
          Vectors.map(
              DOCUMENTS.subList(0, 5000),
              v -> Vectors.affine(v, random.nextDouble(0.95, 1.05), 0)));
      for (List<float[]> batch :
          List.of(DOCUMENTS.subList(5000, 6500), DOCUMENTS.subList(6500, 11_500))) {
        index.add(
            Vectors.map(batch, v -> Vectors.affine(v, random.nextInt(20) == 0 ? length : 1, 0)));
        assertThat(index.recall(QUERIES)).isGreaterThan(0.945);
      }
    }
  }
}
