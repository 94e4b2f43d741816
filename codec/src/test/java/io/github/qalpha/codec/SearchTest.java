package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.codec.TrialIndex.Hit;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.FloatVectorSimilarityQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.SeededKnnVectorQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lucene's queries, and the ways to set their effort. */
class SearchTest {
  private static final int DIMENSIONS = WordNetSample.DIMENSIONS;
  private static final List<float[]> DOCUMENTS = Vectors.documents(19_900, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);
  private static final QalphaSearchStrategy DEFAULT = QalphaSearchStrategy.DEFAULT;
  private static TrialIndex index;

  @BeforeAll
  static void build() throws IOException {
    index = new TrialIndex(new QalphaVectorsFormat(), DOT_PRODUCT).add(DOCUMENTS);
  }

  @AfterAll
  static void close() throws IOException {
    index.close();
  }

  @Test
  void runsOnSimdKernelsAndShortCodes() throws IOException {
    assertThat(QalphaVectorsFormat.kernels()).startsWith("Panama");
    assertThat(index.stats().codeBytes() / DOCUMENTS.size()).isBetween(24L, 60L);
    assertThat(index.stats().calibratedRecall()).isCloseTo(index.recall(QUERIES), within(0.03));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.9, 0.95, 0.99})
  void recallLandsNearItsTarget(double target) throws IOException {
    assertThat(index.recall(QUERIES, null, DEFAULT.withRecall(target), 10))
        .isBetween(target - 0.01, target + 0.08);
  }

  @Test
  void aStrategySetsProbesAndDepth() throws IOException {
    assertThat(index.recall(QUERIES, null, DEFAULT.withProbes(1), 10)).isBetween(0.2, 0.7);
    assertThat(index.recall(QUERIES, null, DEFAULT.withProbes(10_000).withRescore(1), 10))
        .isBetween(0.7, 0.92);
    assertThat(index.recall(QUERIES, null, DEFAULT.withProbes(10_000).withRescore(30), 10))
        .isEqualTo(1);
    assertThat(QalphaSearchStrategy.of("probes=4,rescore=2.5"))
        .isEqualTo(DEFAULT.withRescore(2.5).withProbes(4))
        .isNotEqualTo(DEFAULT);
    assertThatThrownBy(() -> QalphaSearchStrategy.of("m=8"))
        .hasMessageContaining("use only recall");
    assertThatThrownBy(() -> DEFAULT.withRecall(Double.NaN)).hasMessageContaining("0.5 to 0.999");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 10, 25, 50, 90})
  void recallHoldsUnderAFilter(int percent) throws IOException {
    assertThat(index.recall(QUERIES, id -> id % 100 < percent)).isGreaterThan(0.94);
  }

  @Test
  void kMayBeOneOrExceedTheSegment() throws IOException {
    int found = 0;
    for (float[] query : QUERIES) {
      found +=
          index.search(query, 1).get(0).id() == index.nearest(query, 1, id -> true).get(0) ? 1 : 0;
    }
    assertThat(found).isGreaterThan(93);
    assertThat(index.search(QUERIES.get(0), 25_000)).hasSameSizeAs(DOCUMENTS);
  }

  @ParameterizedTest
  @MethodSource("thresholdQueries")
  void aThresholdQueryFindsWhatPassesIt(Class<?> kind, int passing)
      throws IOException, ReflectiveOperationException {
    int found = 0;
    for (float[] query : QUERIES.subList(0, 30)) {
      int last = index.nearest(query, passing, id -> true).get(passing - 1);
      float threshold = DOT_PRODUCT.compare(query, DOCUMENTS.get(last)) - 1e-6f;
      List<Hit> hits =
          TrialIndex.hits(index.reader(), thresholdQuery(kind, query, threshold), 1000);
      assertThat(hits).allMatch(hit -> hit.score() >= threshold);
      found += hits.size();
    }
    assertThat(found / (30.0 * passing)).isBetween(0.93, 1.01);
  }

  /** Lucene 10.6 made the class abstract, with two kinds inside it. */
  static Stream<Arguments> thresholdQueries() {
    Class<?> base = FloatVectorSimilarityQuery.class;
    return (Modifier.isAbstract(base.getModifiers())
            ? Stream.of(base.getClasses())
            : Stream.of(base))
        .flatMap(kind -> Stream.of(3, 40, 600).map(passing -> Arguments.of(kind, passing)));
  }

  private static Query thresholdQuery(Class<?> kind, float[] vector, float threshold)
      throws ReflectiveOperationException {
    return (Query)
        (kind.getSimpleName().equals("Explicit")
            ? kind.getConstructor(String.class, float[].class, float.class, float.class)
                .newInstance(FIELD, vector, threshold, threshold)
            : kind.getConstructor(String.class, float[].class, float.class)
                .newInstance(FIELD, vector, threshold));
  }

  @Test
  void aVisitLimitEndsTheSearchAndSaysSo() throws IOException {
    LeafReader segment = index.segment();
    AcceptDocs all = AcceptDocs.fromLiveDocs(null, segment.maxDoc());
    TopDocs limited = segment.searchNearestVectors(FIELD, QUERIES.get(0), 10, all, 5);
    assertThat(limited.totalHits)
        .isEqualTo(new TotalHits(5, TotalHits.Relation.GREATER_THAN_OR_EQUAL_TO));
    assertThat(
            segment.searchNearestVectors(FIELD, QUERIES.get(0), 10, all, 5000).totalHits.relation())
        .isEqualTo(TotalHits.Relation.EQUAL_TO);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "lists=1"})
  void aTimeoutGivesTheBestSoFarEvenWithinAList(String options) throws IOException {
    try (TrialIndex small = TrialIndex.trained(options, DOT_PRODUCT, DOCUMENTS.subList(0, 6000))) {
      AtomicInteger checks = new AtomicInteger();
      IndexSearcher timingOut = new IndexSearcher(small.reader());
      timingOut.setTimeout(() -> checks.incrementAndGet() > 1);
      QalphaSearchStrategy everything = DEFAULT.withProbes(10_000);
      int cutShort = 0;
      int nearestFound = 0;
      for (float[] query : QUERIES) {
        checks.set(0);
        Query found = small.knn(query, 10, null, everything).rewrite(timingOut);
        List<Hit> hits = TrialIndex.hits(small.reader(), found, 10);
        assertThat(hits).hasSize(10);
        assertThat(checks.get()).isLessThan(10);
        List<Hit> complete =
            TrialIndex.hits(small.reader(), small.knn(query, 10, null, everything), 10);
        cutShort += ids(hits).equals(ids(complete)) ? 0 : 1;
        nearestFound += hits.get(0).id() == complete.get(0).id() ? 1 : 0;
      }
      assertThat(cutShort).isGreaterThan(10);
      assertThat(nearestFound).isGreaterThan(10);
    }
  }

  private static List<Integer> ids(List<Hit> hits) {
    return hits.stream().map(Hit::id).toList();
  }

  @ParameterizedTest
  @EnumSource
  void withoutRescoringScoresAreThoseOfTheDecodedVectors(VectorSimilarityFunction similarity)
      throws IOException {
    List<float[]> vectors = DOCUMENTS.subList(0, 1200);
    if (similarity != DOT_PRODUCT) {
      vectors = Vectors.map(vectors, vector -> Vectors.affine(vector, 2 + 10 * vector[0], 0.01));
    }
    QalphaModel model = QalphaModel.train(vectors, similarity, QalphaOptions.parse("axes=64"));
    try (TrialIndex codes = new TrialIndex(QalphaVectorsFormat.of(model, "raw=off"), similarity)) {
      List<float[]> decoded = codes.add(vectors).readBack();
      for (float[] query : QUERIES.subList(0, 10)) {
        assertThat(codes.search(query, 10))
            .hasSize(10)
            .allSatisfy(
                hit ->
                    assertThat(hit.score())
                        .isCloseTo(
                            similarity.compare(query, decoded.get(hit.id())), within(0.002f)));
      }
    }
  }

  @Test
  void aSeededQueryKeepsItsStrategy() throws IOException {
    KnnFloatVectorQuery narrow =
        new KnnFloatVectorQuery(FIELD, QUERIES.get(0), 10, null, DEFAULT.withProbes(1));
    Query seeded = SeededKnnVectorQuery.fromFloatQuery(narrow, index.filter(id -> id < 5));
    assertThat(TrialIndex.hits(index.reader(), seeded, 10))
        .isEqualTo(TrialIndex.hits(index.reader(), narrow, 10))
        .isNotEqualTo(index.search(QUERIES.get(0), 10));
  }

  @Test
  void aQueryOfOtherDimensionsIsRefused() {
    assertThatThrownBy(() -> index.search(new float[] {1, 0}, 10))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("2", "384");
  }
}
