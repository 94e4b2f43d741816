package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.codec.TrialIndex.Hit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.IntField;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.DiversifyingChildrenFloatKnnVectorQuery;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.VectorUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that users reported against other vector codecs. Every segment here has codes. */
class KnownFaultsTest {
  private static final int DIMENSIONS = 32;
  private static final List<float[]> DOCUMENTS = Vectors.documents(3000, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);

  /** jvector#705, lucene#13374. */
  @EveryMethod
  void segmentsAroundTheSizeOfADictionary(String options) throws IOException {
    for (int size : new int[] {1, 3, 255, 256, 257}) {
      try (TrialIndex index = TrialIndex.trained(options, EUCLIDEAN, DOCUMENTS.subList(0, size))) {
        assertThat(index.recall(QUERIES))
            .as("%d vectors", size)
            .isGreaterThan(size < 10 ? 0.999 : 0.93);
      }
    }
  }

  @EveryMethod
  void aCommitAfterEveryDocument(String options) throws IOException {
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(options + ",min=1"), COSINE)) {
      for (float[] vector : DOCUMENTS.subList(0, 40)) {
        index.add(List.of(vector));
      }
      assertThat(index.recall(QUERIES)).isGreaterThan(0.99);
      assertThat(index.merge().recall(QUERIES)).isGreaterThan(0.99);
    }
  }

  /** lucene#13480. */
  @EveryMethod
  void fewerDistinctVectorsThanAtoms(String options) throws IOException {
    for (VectorSimilarityFunction similarity : VectorSimilarityFunction.values()) {
      for (int distinct : new int[] {1, 5}) {
        List<float[]> copies =
            IntStream.range(0, 2000).mapToObj(i -> DOCUMENTS.get(i % distinct)).toList();
        try (TrialIndex index = TrialIndex.trained(options, similarity, copies)) {
          assertThat(index.recall(QUERIES.subList(0, 20)))
              .as("%d, %s", distinct, similarity)
              .isEqualTo(1);
        }
      }
    }
  }

  /** lucene#16100. With as many lists as vectors, each is its own centroid. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "auto",
        "auto,lists=300",
        "pq,m=4,train=paper",
        "pq,m=4",
        "opq,m=4",
        "rvq,m=3,lists=300",
        "rvq,m=3,train=paper"
      })
  void zerosAndVectorsEqualToTheirCentroids(String options) throws IOException {
    List<float[]> vectors = Vectors.map(DOCUMENTS.subList(0, 300), float[]::clone);
    vectors.forEach(vector -> Arrays.fill(vector, 0, 8, 0));
    vectors.set(7, new float[DIMENSIONS]);
    for (VectorSimilarityFunction similarity : List.of(EUCLIDEAN, MAXIMUM_INNER_PRODUCT)) {
      try (TrialIndex index = TrialIndex.trained(options, similarity, vectors)) {
        List<float[]> queries = Vectors.joined(QUERIES, List.of(vectors.get(7)));
        assertThat(index.recall(queries)).isGreaterThan(0.93);
        assertThat(index.recall(queries, null, QalphaSearchStrategy.DEFAULT.withoutRescoring(), 10))
            .isGreaterThan(0.5);
        assertThat(index.stats().reconstructionError()).isFinite();
      }
    }
  }

  /** lucene#13356. */
  @EveryMethod
  void oppositeVectorsHaveNoNegativeScore(String options) throws IOException {
    List<float[]> vectors = List.of(new float[] {0.6f, 0.8f}, new float[] {-0.6f, -0.8f});
    for (VectorSimilarityFunction similarity : VectorSimilarityFunction.values()) {
      for (String rescore : List.of("", ",rescore=off")) {
        try (TrialIndex index = TrialIndex.trained(options + rescore, similarity, vectors)) {
          List<Hit> hits = index.search(vectors.get(0), 2);
          assertThat(hits).extracting(Hit::id).containsExactly(0, 1);
          assertThat(hits.get(1).score()).isBetween(0f, 0.55f);
        }
      }
    }
  }

  /** lucene#13350. */
  @EveryMethod
  void innerProductsOfUnequalNormsAroundAMean(String options) throws IOException {
    Random random = new Random(1);
    UnaryOperator<float[]> change =
        vector -> {
          double norm = Math.pow(10, random.nextDouble(-1, 2));
          return Vectors.affine(vector, norm, 0.2 * norm);
        };
    try (TrialIndex index =
        TrialIndex.trained(options, MAXIMUM_INNER_PRODUCT, Vectors.map(DOCUMENTS, change))) {
      assertThat(index.recall(Vectors.map(QUERIES, change))).isGreaterThan(0.93);
      assertThat(index.recall(QUERIES, null, QalphaSearchStrategy.DEFAULT, 50)).isGreaterThan(0.9);
    }
  }

  /** k-NN#1043. */
  @EveryMethod
  void aFilterThatMatchesOnlyDistantLists(String options) throws IOException {
    List<float[]> far = Vectors.map(DOCUMENTS, vector -> Vectors.affine(vector, 1, 2));
    try (TrialIndex index =
        TrialIndex.trained(options, EUCLIDEAN, Vectors.joined(DOCUMENTS, far))) {
      assertThat(index.recall(QUERIES, id -> id >= DOCUMENTS.size())).isGreaterThan(0.93);
      List<float[]> spread = Vectors.map(QUERIES, vector -> Vectors.affine(vector, 10, 0));
      assertThat(index.recall(spread, id -> id >= DOCUMENTS.size())).isGreaterThan(0.93);
      assertThat(index.recall(QUERIES, id -> id >= 2 * DOCUMENTS.size() - 30)).isEqualTo(1);
    }
  }

  /** elasticsearch#145076. */
  @EveryMethod
  void aOneDocumentFilterInASortedSparseIndex(String options) throws IOException {
    IndexWriterConfig config =
        TrialIndex.config(QalphaVectorsFormat.of(options + ",min=1"))
            .setIndexSort(
                new Sort(
                    IntField.newSortField(TrialIndex.ID, true, SortedNumericSelector.Type.MIN)));
    List<float[]> sparse =
        IntStream.range(0, 1200).mapToObj(i -> i % 3 == 0 ? null : DOCUMENTS.get(i)).toList();
    try (TrialIndex index = new TrialIndex(new ByteBuffersDirectory(), config, EUCLIDEAN)) {
      index.add(sparse.subList(0, 700)).add(sparse.subList(700, 1200));
      for (int pass = 0; pass < 2; pass++, index.merge()) {
        for (int wanted : new int[] {1, 698, 700, 1199}) {
          assertThat(index.search(QUERIES.get(0), 5, index.filter(id -> id == wanted)))
              .extracting(Hit::id)
              .containsExactly(wanted);
        }
        assertThat(index.search(QUERIES.get(0), 5, index.filter(id -> id == 3))).isEmpty();
        assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
      }
    }
  }

  /** opensearch-jvector#643. */
  @EveryMethod
  void mergingASegmentWhoseVectorsAreAllDeleted(String options) throws IOException {
    List<float[]> withSurvivor = new ArrayList<>(DOCUMENTS.subList(0, 500));
    withSurvivor.add(null);
    try (TrialIndex index = TrialIndex.trained(options, EUCLIDEAN, withSurvivor)) {
      index.add(DOCUMENTS.subList(500, 900)).delete(id -> id < 500).merge();
      assertThat(index.stats().vectors()).isEqualTo(400);
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
      index.delete(id -> id != 500).merge();
      assertThat(index.search(QUERIES.get(0), 10)).isEmpty();
    }
  }

  /** k-NN#2347. */
  @EveryMethod
  void nearIdenticalChildrenDoNotCrowdOutParents(String options) throws IOException {
    Random random = new Random(1);
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(options + ",min=1"), EUCLIDEAN)) {
      List<float[]> children = new ArrayList<>();
      for (int parent = 0; parent < 50; parent++) {
        List<Document> block = new ArrayList<>();
        for (int child = 0; child < 40; child++) {
          children.add(Vectors.jittered(DOCUMENTS.get(parent), 0.001, random));
          block.add(index.document(parent, children.get(children.size() - 1)));
        }
        block.add(index.document(-1, null));
        index.writer().addDocuments(block);
      }
      assertThat(index.stats().trained()).isTrue();
      BitSetProducer parents = new QueryBitSetProducer(IntField.newExactQuery(TrialIndex.ID, -1));
      int right = 0;
      for (float[] query : QUERIES) {
        Query nested = new DiversifyingChildrenFloatKnnVectorQuery(FIELD, query, null, 10, parents);
        List<Integer> found =
            TrialIndex.hits(index.reader(), nested, 10).stream().map(Hit::id).toList();
        assertThat(found).hasSize(10).doesNotHaveDuplicates();
        right +=
            (int)
                IntStream.range(0, children.size())
                    .boxed()
                    .sorted(
                        Comparator.comparingDouble(
                            i -> VectorUtil.squareDistance(query, children.get(i))))
                    .map(i -> i / 40)
                    .distinct()
                    .limit(10)
                    .filter(found::contains)
                    .count();
      }
      assertThat(right / (10.0 * QUERIES.size())).isGreaterThan(0.93);
    }
  }

  /** k-NN#1491. */
  @EveryMethod
  void theNearestHundredDeleted(String options) throws IOException {
    try (TrialIndex index = TrialIndex.trained(options, COSINE, DOCUMENTS)) {
      List<float[]> queries = QUERIES.subList(0, 8);
      for (float[] query : queries) {
        index.delete(Set.copyOf(index.nearest(query, 100, id -> true))::contains);
      }
      assertThat(index.recall(queries)).isGreaterThan(0.85);
    }
  }

  /** k-NN#1075. */
  @Test
  void subspacesMayBeUnevenButNotEmpty() throws IOException {
    try (TrialIndex index = TrialIndex.trained("pq,m=8", EUCLIDEAN, Vectors.documents(1000, 100))) {
      assertThat(index.recall(Vectors.queries(100))).isGreaterThan(0.93);
    }
    for (int dimensions : new int[] {1, 7}) {
      List<float[]> vectors =
          Vectors.map(DOCUMENTS.subList(0, 600), v -> Arrays.copyOf(v, dimensions));
      try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of("pq,m=8"), EUCLIDEAN)) {
        assertThatThrownBy(() -> index.add(vectors))
            .isInstanceOf(IllegalArgumentException.class)
            .hasMessageContainingAll("m=8", dimensions + " dimension", "use m=" + dimensions);
        assertThat(index.writer().isOpen()).isTrue();
      }
      try (TrialIndex index = TrialIndex.trained("rvq,m=8,k=16", EUCLIDEAN, vectors)) {
        assertThat(index.recall(Vectors.map(QUERIES, v -> Arrays.copyOf(v, dimensions))))
            .isGreaterThan(0.93);
      }
    }
  }

  /** k-NN#2297. */
  @ParameterizedTest
  @EnumSource
  void aVectorScoresTheSameEverywhere(VectorSimilarityFunction similarity) throws IOException {
    float[] vector = DOCUMENTS.get(0);
    float[] query = VectorUtil.l2normalize(Vectors.jittered(vector, 0.02, new Random(1)));
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), similarity)) {
      assertThat(index.add(DOCUMENTS).stats().trained()).isTrue();
      index.add(List.of(vector));
      for (Query filter :
          Arrays.asList(
              null, index.filter(id -> id % 2 == 0), index.filter(id -> id % 1000 == 0))) {
        List<Hit> hits = index.search(query, 2, filter);
        assertThat(hits).extracting(Hit::id).containsExactlyInAnyOrder(0, DOCUMENTS.size());
        // Lucene's bulk and single scorers add their terms in different orders.
        assertThat(hits)
            .allSatisfy(
                hit ->
                    assertThat(hit.score())
                        .isCloseTo(similarity.compare(query, vector), within(1e-6f)));
      }
    }
  }

  /** opensearch-jvector#661. */
  @EveryMethod
  void mergingSegmentsOfDifferentDistributions(String options) throws IOException {
    UnaryOperator<float[]> move = vector -> Vectors.affine(vector, 3, 1);
    List<float[]> others = Vectors.map(DOCUMENTS.subList(0, 1000), move);
    try (TrialIndex merged = TrialIndex.trained(options, EUCLIDEAN, DOCUMENTS).add(others).merge();
        TrialIndex together =
            TrialIndex.trained(options, EUCLIDEAN, Vectors.joined(DOCUMENTS, others))) {
      assertThat(merged.stats().reusedCodes()).isZero();
      for (List<float[]> queries : List.of(QUERIES, Vectors.map(QUERIES, move))) {
        assertThat(merged.recall(queries))
            .isGreaterThan(0.9)
            .isCloseTo(together.recall(queries), within(0.01));
      }
    }
  }
}
