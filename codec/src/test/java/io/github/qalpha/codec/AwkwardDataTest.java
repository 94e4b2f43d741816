package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.TrialIndex.Hit;
import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.VectorUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Collections as they really come. Clean data reaches 0.95, and these must stay near that. */
class AwkwardDataTest {
  private static final double NEAR_CLEAN = 0.92;
  private static final int DIMENSIONS = 48;
  private static final List<float[]> DOCUMENTS = Vectors.documents(6000, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);

  private final Random random = new Random(1);

  private static void assertRecallHolds(
      String options,
      VectorSimilarityFunction similarity,
      List<float[]> documents,
      List<float[]> queries)
      throws IOException {
    try (TrialIndex index = TrialIndex.trained(options, similarity, documents)) {
      assertThat(index.recall(queries)).as("%s", similarity).isGreaterThan(NEAR_CLEAN);
    }
  }

  @EveryMethod
  void halfAreCopiesOfOneVector(String options) throws IOException {
    assertRecallHolds(
        options,
        COSINE,
        Vectors.map(DOCUMENTS, v -> random.nextBoolean() ? v : DOCUMENTS.get(0)),
        QUERIES);
  }

  @EveryMethod
  void everyVectorHasManyCopies(String options) throws IOException {
    assertRecallHolds(
        options,
        EUCLIDEAN,
        Vectors.map(DOCUMENTS, v -> DOCUMENTS.get(random.nextInt(1500))),
        QUERIES);
  }

  /** Such documents find their twins in their own list, which says nothing about a real query. */
  @ParameterizedTest
  @ValueSource(ints = {4, 20})
  void everyVectorHasNearCopies(int copies) throws IOException {
    List<float[]> distinct = Vectors.documents(16_000 / copies, DIMENSIONS);
    List<float[]> documents =
        IntStream.range(0, 16_000)
            .mapToObj(i -> Vectors.jittered(distinct.get(i % distinct.size()), 0.003, random))
            .toList();
    assertRecallHolds("auto", EUCLIDEAN, documents, QUERIES);
  }

  @Test
  void everyVectorHasALooseFamily() throws IOException {
    List<float[]> documents =
        IntStream.range(0, 16_000)
            .mapToObj(i -> Vectors.jittered(DOCUMENTS.get(i % 1600), 0.05, random))
            .toList();
    assertRecallHolds("auto", EUCLIDEAN, documents, QUERIES);
  }

  @EveryMethod
  void aFewAreHugeOutliers(String options) throws IOException {
    List<float[]> documents =
        Vectors.map(DOCUMENTS, v -> random.nextInt(200) == 0 ? Vectors.affine(v, 1e5, 0) : v);
    assertRecallHolds(options, EUCLIDEAN, documents, QUERIES);
    assertRecallHolds(options, MAXIMUM_INNER_PRODUCT, documents, QUERIES);
  }

  @EveryMethod
  void normsAreVeryUnequal(String options) throws IOException {
    UnaryOperator<float[]> stretch =
        v -> Vectors.affine(v, Math.pow(10, random.nextDouble(-1, 2)), 0);
    for (VectorSimilarityFunction similarity : List.of(EUCLIDEAN, COSINE, MAXIMUM_INNER_PRODUCT)) {
      assertRecallHolds(
          options, similarity, Vectors.map(DOCUMENTS, stretch), Vectors.map(QUERIES, stretch));
    }
  }

  @EveryMethod
  void dataLiesFarFromTheOrigin(String options) throws IOException {
    UnaryOperator<float[]> move = v -> Vectors.affine(v, 1, 1000);
    assertRecallHolds(options, EUCLIDEAN, Vectors.map(DOCUMENTS, move), Vectors.map(QUERIES, move));
  }

  @ParameterizedTest
  @EnumSource
  void dataIsCrowdedInANarrowCone(VectorSimilarityFunction similarity) throws IOException {
    UnaryOperator<float[]> crowd = v -> VectorUtil.l2normalize(Vectors.affine(v, 1, 0.6));
    assertRecallHolds(
        "auto", similarity, Vectors.map(DOCUMENTS, crowd), Vectors.map(QUERIES, crowd));
  }

  @Test
  void clustersLieFarApart() throws IOException {
    UnaryOperator<float[]> scatter =
        v -> {
          float[] moved = v.clone();
          moved[random.nextInt(4)] += 300;
          return moved;
        };
    assertRecallHolds(
        "auto", EUCLIDEAN, Vectors.map(DOCUMENTS, scatter), Vectors.map(QUERIES, scatter));
  }

  @Test
  void oneDimensionDwarfsTheOthers() throws IOException {
    UnaryOperator<float[]> stretch =
        v -> {
          float[] stretched = v.clone();
          stretched[3] *= 200;
          return stretched;
        };
    assertRecallHolds(
        "auto", EUCLIDEAN, Vectors.map(DOCUMENTS, stretch), Vectors.map(QUERIES, stretch));
  }

  @Test
  void mostComponentsAreZero() throws IOException {
    UnaryOperator<float[]> thin =
        v -> {
          float[] sparse = v.clone();
          for (int d = 0; d < v.length; d++) {
            sparse[d] = v[d] > 0.15f ? v[d] : 0;
          }
          return sparse;
        };
    assertRecallHolds("auto", EUCLIDEAN, Vectors.map(DOCUMENTS, thin), Vectors.map(QUERIES, thin));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-2, 1e6, 1e15})
  void unitsDoNotMatter(double scale) throws IOException {
    UnaryOperator<float[]> rescale = v -> Vectors.affine(v, scale, 0);
    for (VectorSimilarityFunction similarity : List.of(EUCLIDEAN, MAXIMUM_INNER_PRODUCT)) {
      assertRecallHolds(
          "auto", similarity, Vectors.map(DOCUMENTS, rescale), Vectors.map(QUERIES, rescale));
    }
  }

  /** Any larger, and the distances that Lucene computes overflow. */
  @EveryMethod
  void theLargestAndSmallestFloatsAreKept(String options) throws IOException {
    List<float[]> documents = Vectors.map(DOCUMENTS.subList(0, 1500), v -> v);
    documents.set(5, Vectors.affine(documents.get(5), 0, 1e18));
    documents.set(6, Vectors.affine(documents.get(6), 0, -1e18));
    documents.set(7, Vectors.affine(documents.get(7), 0, Float.MIN_VALUE));
    try (TrialIndex index = TrialIndex.trained(options, EUCLIDEAN, documents)) {
      assertThat(index.recall(QUERIES)).isGreaterThan(NEAR_CLEAN);
      assertThat(index.search(documents.get(5), 1)).extracting(Hit::id).containsExactly(5);
      assertThat(index.readBack()).containsExactlyElementsOf(documents);
    }
    for (double scale : new double[] {1e-44, 1e18}) {
      List<float[]> extreme =
          Vectors.map(DOCUMENTS.subList(0, 300), v -> Vectors.affine(v, scale, 0));
      try (TrialIndex index = TrialIndex.trained(options, EUCLIDEAN, extreme)) {
        assertThat(index.search(extreme.get(0), 10)).hasSize(10);
        assertThat(index.readBack()).containsExactlyElementsOf(extreme);
      }
    }
  }

  @EveryMethod
  void documentsArriveSortedByTopic(String options) throws IOException {
    List<float[]> topics = DOCUMENTS.subList(0, 12);
    Map<float[], List<float[]>> byTopic =
        DOCUMENTS.stream()
            .collect(
                Collectors.groupingBy(
                    v ->
                        Collections.max(
                            topics,
                            Comparator.comparingDouble(topic -> VectorUtil.dotProduct(topic, v)))));
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(options + ",min=1"), COSINE)) {
      for (float[] topic : topics) {
        index.add(byTopic.get(topic));
      }
      assertThat(index.recall(QUERIES)).as("a segment for each topic").isGreaterThan(NEAR_CLEAN);
      assertThat(index.merge().recall(QUERIES)).as("merged at once").isGreaterThan(NEAR_CLEAN);
    }
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(options + ",min=1"), COSINE)) {
      for (float[] topic : topics) {
        index.add(byTopic.get(topic)).merge();
      }
      assertThat(index.recall(QUERIES)).as("merged as they came").isGreaterThan(NEAR_CLEAN);
    }
  }
}
