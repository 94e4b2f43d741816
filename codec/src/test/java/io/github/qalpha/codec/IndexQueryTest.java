package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.codec.TrialIndex.Hit;
import io.github.qalpha.codec.search.IndexQuery;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.IntField;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MultiReader;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.IndexSearcher.LeafSlice;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Qalpha's own queries, on an index of many segments. */
class IndexQueryTest {
  private static final int DIMENSIONS = 96;
  private static final List<float[]> DOCUMENTS = Vectors.documents(18_000, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);
  private static final QalphaSearchStrategy DEFAULT = QalphaSearchStrategy.DEFAULT;
  private static TrialIndex live;

  @BeforeAll
  static void build() throws IOException {
    live = new TrialIndex(QalphaVectorsFormat.of("min=1000"), DOT_PRODUCT);
    for (int first = 0; first < DOCUMENTS.size(); first += 1500) {
      live.add(DOCUMENTS.subList(first, first + 1500));
    }
  }

  @AfterAll
  static void close() throws IOException {
    live.close();
  }

  @Test
  void twelveSegmentsReadAsFewRawVectorsAsOne() throws IOException {
    assertThat(live.reader().leaves()).hasSize(12);
    try (TrialIndex whole = TrialIndex.trained("auto", DOT_PRODUCT, DOCUMENTS)) {
      assertThat(live.reads(QUERIES, null, DEFAULT))
          .isBetween(10.0, 1.5 * whole.reads(QUERIES, null, DEFAULT))
          .isLessThan(60);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.9, 0.95, 0.99})
  void theTargetIsTheRecallOfTheIndex(double target) throws IOException {
    assertThat(live.ownRecall(QUERIES, null, DEFAULT.withRecall(target), 10))
        .isBetween(target - 0.01, target + 0.08);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 100, 3000})
  void seekingTheBestFewGivesAsManyHitsForFewerReads(int oneIn) throws IOException {
    IndexSearcher searcher = new IndexSearcher(live.reader());
    Query filter = live.filter(id -> id % oneIn == 0);
    long reads = 0;
    long fullReads = 0;
    int sameBest = 0;
    for (float[] query : QUERIES) {
      IndexQuery knn = IndexQuery.of(FIELD, query, 50, filter, DEFAULT);
      TopDocs few = knn.search(searcher, 5);
      TopDocs all = knn.search(searcher);
      assertThat(few.scoreDocs).hasSameSizeAs(all.scoreDocs);
      sameBest += few.scoreDocs[0].doc == all.scoreDocs[0].doc ? 1 : 0;
      reads += few.totalHits.value();
      fullReads += all.totalHits.value();
    }
    assertThat(sameBest).isGreaterThanOrEqualTo(QUERIES.size() * 95 / 100);
    assertThat(reads).isLessThanOrEqualTo(oneIn == 1 ? fullReads * 3 / 4 : fullReads);
  }

  @Test
  void aFixedDepthIsSpentOnceForTheIndex() throws IOException {
    assertThat(live.reads(QUERIES, null, DEFAULT.withRescore(4))).isEqualTo(40);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 10, 50})
  void aLowerTargetNeverReadsMoreUnderAFilter(int percent) throws IOException {
    IntPredicate passes = id -> id % 100 < percent;
    assertThat(live.ownRecall(QUERIES, passes, DEFAULT, 10)).isGreaterThan(0.94);
    List<Double> reads = new ArrayList<>();
    for (double target : new double[] {0.8, 0.88, 0.95, 0.99}) {
      reads.add(live.reads(QUERIES, live.filter(passes), DEFAULT.withRecall(target)));
    }
    assertThat(reads).isSorted();
    assertThat(reads.get(2)).isLessThan(100);
  }

  @ParameterizedTest
  @EnumSource
  void segmentsOfEveryKindGiveExactScores(VectorSimilarityFunction similarity) throws IOException {
    try (TrialIndex mixed = new TrialIndex(new QalphaVectorsFormat(), similarity)) {
      mixed.add(DOCUMENTS.subList(0, 3000)).add(DOCUMENTS.subList(3000, 3005));
      mixed.add(Vectors.map(DOCUMENTS.subList(0, 3), vector -> null));
      mixed
          .switchTo(QalphaVectorsFormat.of("pq,m=24,k=32,p=16"))
          .add(DOCUMENTS.subList(3008, 4500));
      mixed
          .switchTo(new Lucene104HnswScalarQuantizedVectorsFormat())
          .add(DOCUMENTS.subList(4500, 5000));
      mixed.delete(id -> id % 7 == 0);
      for (IntPredicate passes :
          List.<IntPredicate>of(id -> true, id -> id % 3 == 0, id -> id % 90 == 0)) {
        assertThat(mixed.ownRecall(QUERIES, passes, DEFAULT, 10)).isGreaterThan(0.93);
      }
      for (float[] query : QUERIES.subList(0, 20)) {
        for (Hit hit :
            TrialIndex.hits(mixed.reader(), mixed.ownKnn(query, 10, null, DEFAULT), 10)) {
          assertThat(hit.score())
              .isCloseTo(similarity.compare(query, DOCUMENTS.get(hit.id())), within(1e-6f));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void bytesAreSearchedAlike(VectorSimilarityFunction similarity) throws IOException {
    List<float[]> bytes = Vectors.wholeNumbers(DOCUMENTS.subList(0, 6000));
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), similarity).ofBytes()) {
      index
          .add(bytes.subList(0, 2000))
          .add(bytes.subList(2000, 4000))
          .add(bytes.subList(4000, 6000));
      List<float[]> queries = Vectors.wholeNumbers(QUERIES);
      assertThat(index.ownRecall(queries, null, DEFAULT, 10)).isGreaterThan(0.93);
      assertThat(index.reads(queries, null, DEFAULT)).isLessThan(70);
    }
  }

  /**
   * Scans are shared among threads only once they are long, so the index is searched many times
   * over.
   */
  @Test
  void hitsDoNotDependOnThreads() throws IOException {
    IndexReader[] copies = new IndexReader[24];
    Arrays.fill(copies, live.reader());
    ExecutorService pool = Executors.newFixedThreadPool(3);
    AtomicInteger tasks = new AtomicInteger();
    try (MultiReader large = new MultiReader(copies, false)) {
      IndexSearcher alone = new IndexSearcher(large);
      IndexSearcher threaded =
          new IndexSearcher(
              large,
              task -> {
                tasks.incrementAndGet();
                pool.execute(task);
              });
      for (Query filter : Arrays.asList(null, live.filter(id -> id % 3 == 0))) {
        tasks.set(0);
        for (float[] vector : QUERIES.subList(0, 10)) {
          Query query = live.ownKnn(vector, 50, filter, DEFAULT.withRecall(0.999));
          assertThat(found(threaded, query)).hasSize(50).isEqualTo(found(alone, query));
        }
        assertThat(tasks.get()).isPositive();
      }
    } finally {
      pool.shutdown();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aFilterWakesOneThreadForEachFurtherSlice(int slices) throws IOException {
    AtomicInteger woken = new AtomicInteger();
    Executor counting =
        task -> {
          woken.incrementAndGet();
          task.run();
        };
    IndexSearcher sliced =
        new IndexSearcher(live.reader(), counting) {
          @Override
          protected LeafSlice[] slices(List<LeafReaderContext> leaves) {
            return slices(leaves, Integer.MAX_VALUE, Math.ceilDiv(leaves.size(), slices), false);
          }
        };
    Query query = live.ownKnn(QUERIES.getFirst(), 10, live.filter(id -> id % 50 == 0), DEFAULT);
    assertThat(found(sliced, query))
        .hasSize(10)
        .isEqualTo(found(new IndexSearcher(live.reader()), query));
    assertThat(woken).hasValue(slices - 1);
  }

  /** In order of id, since the last bit of a score may swap two hits. */
  private static List<Hit> found(IndexSearcher searcher, Query query) throws IOException {
    return TrialIndex.hits(searcher.getIndexReader(), searcher.rewrite(query), 100).stream()
        .sorted(Comparator.comparingInt(Hit::id))
        .toList();
  }

  @Test
  void aTimeoutGivesTheBestSoFar() throws IOException {
    AtomicInteger checks = new AtomicInteger();
    IndexSearcher searcher = new IndexSearcher(live.reader());
    searcher.setTimeout(() -> checks.incrementAndGet() > 1);
    TopDocs hits =
        IndexQuery.of(FIELD, DOCUMENTS.get(7), 10, null, DEFAULT.withProbes(10_000))
            .search(searcher);
    assertThat(hits.scoreDocs).hasSize(10);
    assertThat(hits.scoreDocs[0].doc).isEqualTo(7);
    assertThat(hits.totalHits)
        .isEqualTo(new TotalHits(10, TotalHits.Relation.GREATER_THAN_OR_EQUAL_TO));
    assertThat(checks.get()).isLessThan(10);
  }

  @Test
  void aReaderThatHidesTheFieldIsObeyed() throws IOException {
    LeafReader hiding =
        new FilterLeafReader(live.reader().leaves().get(0).reader()) {
          @Override
          public void searchNearestVectors(
              String field, float[] target, KnnCollector collector, AcceptDocs accepted) {}

          @Override
          public CacheHelper getCoreCacheHelper() {
            return null;
          }

          @Override
          public CacheHelper getReaderCacheHelper() {
            return null;
          }
        };
    assertThat(
            TrialIndex.hits(hiding, new QalphaKnnFloatVectorQuery(FIELD, QUERIES.get(0), 10), 10))
        .isEmpty();
  }

  @Test
  void eachParentGivesItsBestChild() throws IOException {
    Random random = new Random(1);
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), EUCLIDEAN)) {
      for (int parent = 0; parent < 240; parent++) {
        List<Document> block = new ArrayList<>();
        for (int child = 0; child < 25; child++) {
          block.add(index.document(parent, Vectors.jittered(DOCUMENTS.get(parent), 0.01, random)));
        }
        block.add(index.document(-1, null));
        index.writer().addDocuments(block);
        if (parent % 75 == 74) {
          index.writer().flush();
        }
      }
      BitSetProducer parents = new QueryBitSetProducer(IntField.newExactQuery(TrialIndex.ID, -1));
      IndexSearcher searcher = new IndexSearcher(index.reader());
      int right = 0;
      for (float[] query : QUERIES) {
        List<Integer> truth = new ArrayList<>();
        for (ScoreDoc child :
            searcher.search(new KnnFloatVectorQuery(FIELD, query, 6000), 6000).scoreDocs) {
          if (truth.size() < 10 && truth.stream().noneMatch(best -> best / 26 == child.doc / 26)) {
            truth.add(child.doc);
          }
        }
        ScoreDoc[] found =
            IndexQuery.of(FIELD, query, 10, null, null)
                .withParents(parents::getBitSet)
                .search(searcher)
                .scoreDocs;
        assertThat(found).extracting(hit -> hit.doc / 26).hasSize(10).doesNotHaveDuplicates();
        right += (int) Arrays.stream(found).filter(hit -> truth.contains(hit.doc)).count();
      }
      assertThat(right / (10.0 * QUERIES.size())).isGreaterThan(0.9);
    }
  }

  @Test
  void itKeepsTheContractOfTheStockQueries() throws IOException {
    float[] vector = QUERIES.get(0);
    Query query = new QalphaKnnFloatVectorQuery(FIELD, vector, 10);
    assertThat(query)
        .isEqualTo(new QalphaKnnFloatVectorQuery(FIELD, vector.clone(), 10, null))
        .hasSameHashCodeAs(new QalphaKnnFloatVectorQuery(FIELD, vector.clone(), 10))
        .isNotEqualTo(new QalphaKnnFloatVectorQuery(FIELD, vector, 11))
        .isNotEqualTo(new QalphaKnnFloatVectorQuery(FIELD, vector, 10, null, DEFAULT))
        .isNotEqualTo(new KnnFloatVectorQuery(FIELD, vector, 10));
    IndexSearcher searcher = new IndexSearcher(live.reader());
    ScoreDoc best = searcher.search(query, 1).scoreDocs[0];
    assertThat(searcher.explain(query, best.doc).getValue().floatValue())
        .isCloseTo(best.score, within(1e-6f));
    assertThat(searcher.count(query)).isEqualTo(10);
    assertThat(searcher.count(new QalphaKnnFloatVectorQuery(FIELD, vector, Integer.MAX_VALUE)))
        .isEqualTo(DOCUMENTS.size());
    assertThat(searcher.count(new QalphaKnnFloatVectorQuery("absent", vector, 10))).isZero();
    assertThat(
            searcher.count(
                new QalphaKnnFloatVectorQuery(FIELD, vector, 10, new MatchNoDocsQuery("none"))))
        .isZero();
    assertThat(new IndexSearcher(new MultiReader()).count(query)).isZero();
    assertThatThrownBy(() -> new QalphaKnnFloatVectorQuery(FIELD, vector, 0))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> searcher.count(new QalphaKnnFloatVectorQuery(FIELD, new float[2], 1)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("2", "96");
    assertThatThrownBy(
            () -> searcher.count(new QalphaKnnByteVectorQuery(FIELD, new byte[DIMENSIONS], 1)))
        .isInstanceOf(IllegalStateException.class);
  }

  @Test
  void anIndexNeverTakesAnotherIndexsModel() throws IOException {
    QalphaVectorsFormat format = QalphaVectorsFormat.of("min=1000");
    try (TrialIndex one = new TrialIndex(format, EUCLIDEAN).add(DOCUMENTS.subList(0, 2000));
        TrialIndex other = new TrialIndex(format, EUCLIDEAN).add(DOCUMENTS.subList(2000, 4000))) {
      assertThat(other.model(0).quantizer()).isNotSameAs(one.model(0).quantizer());
    }
  }
}
