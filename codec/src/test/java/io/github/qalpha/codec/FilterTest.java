package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.search.IndexQuery;
import io.github.qalpha.codec.search.SearchMonitor;
import io.github.qalpha.codec.segment.FieldEntry;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.core.kernel.Kernels;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.FixedBitSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The target holds whatever the filter, and no filter costs many more reads than none. */
class FilterTest {
  private static final int DIMENSIONS = 128;
  private static final int SIZE = 19_000;
  private static final List<float[]> DOCUMENTS = Vectors.documents(SIZE, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);
  private static final QalphaSearchStrategy DEFAULT = QalphaSearchStrategy.DEFAULT;

  private static TrialIndex index;
  private static double usualReads;

  @BeforeAll
  static void build() throws IOException {
    index = new TrialIndex(new QalphaVectorsFormat(), DOT_PRODUCT);
    index.add(DOCUMENTS.subList(0, 10_000)).add(DOCUMENTS.subList(10_000, 15_000));
    index.add(DOCUMENTS.subList(15_000, 18_900)).add(DOCUMENTS.subList(18_900, SIZE));
    usualReads = index.reads(QUERIES, null, DEFAULT);
  }

  @AfterAll
  static void close() throws IOException {
    index.close();
  }

  private static void assertHolds(List<float[]> queries, IntPredicate passes) throws IOException {
    assertThat(index.recall(queries, passes)).isGreaterThan(0.935);
    assertThat(index.reads(queries, index.filter(passes), DEFAULT)).isLessThan(2.2 * usualReads);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.9, 0.3, 0.05, 0.01, 0.005, 0.001, 0.0002})
  void aRandomShare(double share) throws IOException {
    assertHolds(QUERIES, id -> new SplittableRandom(id).nextDouble() < share);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.05, 0.01})
  void oneTopicWithQueriesOffItAndOnIt(double share) throws IOException {
    List<Integer> topic = index.nearest(DOCUMENTS.get(7), (int) (share * SIZE), id -> true);
    Set<Integer> members = Set.copyOf(topic);
    assertHolds(QUERIES, members::contains);
    assertHolds(topic.stream().limit(60).map(DOCUMENTS::get).toList(), members::contains);
  }

  @Test
  void aRangeThatEmptiesMostSegments() throws IOException {
    assertHolds(QUERIES, id -> id >= 18_000);
  }

  static Stream<Named<IntPredicate>> tenants() {
    Set<Integer> topic = Set.copyOf(index.nearest(DOCUMENTS.get(7), SIZE / 20, id -> true));
    return Stream.of(
        Named.of("all", id -> true),
        Named.of("random", id -> new SplittableRandom(id).nextDouble() < 0.05),
        Named.of("topic", topic::contains));
  }

  /** Each run of five documents is a family, which the last one stands for. */
  @ParameterizedTest
  @MethodSource("tenants")
  void nestedFields(IntPredicate passes) throws IOException {
    IndexSearcher searcher = new IndexSearcher(index.reader());
    Query filter = index.filter(passes);
    long found = 0;
    for (float[] query : QUERIES) {
      List<Integer> truth =
          index.nearest(query, 50, passes).stream().map(id -> id / 5).distinct().limit(10).toList();
      ScoreDoc[] hits =
          IndexQuery.of(TrialIndex.FIELD, query, 10, filter, DEFAULT)
              .withParents(FilterTest::everyFifth)
              .search(searcher)
              .scoreDocs;
      assertThat(hits).extracting(hit -> hit.doc / 5).hasSize(10).doesNotHaveDuplicates();
      found += Stream.of(hits).filter(hit -> truth.contains(hit.doc / 5)).count();
    }
    assertThat(found / (10.0 * QUERIES.size())).isGreaterThan(0.935);
  }

  private static BitSet everyFifth(LeafReaderContext leaf) {
    FixedBitSet parents = new FixedBitSet(leaf.reader().maxDoc());
    for (int document = 4; document < parents.length(); document += 5) {
      parents.set(document);
    }
    return parents;
  }

  /** Elasticsearch applies {@code similarity} to the k best. */
  @ParameterizedTest
  @MethodSource("tenants")
  void aThresholdThatMostOfAHundredResultsPass(IntPredicate passes) throws IOException {
    Query filter = index.filter(passes);
    long found = 0;
    for (float[] query : QUERIES) {
      float[] last = DOCUMENTS.get(index.nearest(query, 80, passes).getLast());
      float threshold = DOT_PRODUCT.compare(query, last) - 1e-6f;
      found +=
          TrialIndex.hits(index.reader(), index.ownKnn(query, 100, filter, DEFAULT), 100).stream()
              .filter(hit -> hit.score() >= threshold)
              .count();
    }
    assertThat(found / (80.0 * QUERIES.size())).isBetween(0.945, 1.01);
  }

  /** lucene#527. */
  @Test
  void oneThatHidesTheNearestDocuments() throws IOException {
    double recall = 0;
    double reads = 0;
    for (float[] query : QUERIES) {
      Set<Integer> hidden = Set.copyOf(index.nearest(query, 300, id -> true));
      IntPredicate passes = id -> !hidden.contains(id);
      recall += index.ownRecall(List.of(query), passes, DEFAULT, 10) / QUERIES.size();
      reads += index.reads(List.of(query), index.filter(passes), DEFAULT) / QUERIES.size();
    }
    assertThat(recall).isGreaterThan(0.935);
    // So many vectors are nearly as near as the 301st that no code could tell them apart.
    assertThat(reads).isLessThan(1000);
  }

  @Test
  void theMapOfSlotsAddsAtMostThreeBytesAVector() throws IOException {
    CodecReader largest = (CodecReader) index.reader().leaves().getFirst().reader();
    FieldEntry entry =
        OpenSegment.find(largest.getVectorReader(), TrialIndex.FIELD).orElseThrow().entry();
    assertThat(entry.coding().extent().slotBytes()).isBetween(1L, 3L * entry.size());
  }

  /** In the two segments that have lists. */
  private static double codesScanned(IntPredicate passes) throws IOException {
    AtomicLong scanned = new AtomicLong();
    SearchMonitor monitor =
        new SearchMonitor() {
          @Override
          public void codesScanned(long count) {
            scanned.addAndGet(count);
          }
        };
    IndexSearcher searcher = new IndexSearcher(index.reader());
    Query filter = index.filter(id -> id < 15_000 && passes.test(id));
    for (float[] query : QUERIES) {
      IndexQuery.of(TrialIndex.FIELD, query, 10, filter, DEFAULT)
          .withMonitor(monitor)
          .search(searcher);
    }
    return scanned.get() / (double) QUERIES.size();
  }

  @Test
  void aPassingCodeCostsAtMostItsNarrowBlock() throws IOException {
    assertThat(codesScanned(id -> id % 100 == 0)).isBetween(1.0, 150.0 * Kernels.NARROW_BLOCK);
  }

  @Test
  void aNarrowFilterSkipsTheBlocksInWhichNothingPasses() throws IOException {
    AtomicLong bytesRead = new AtomicLong();
    try (TrialIndex counted =
        new TrialIndex(
            new CountingDirectory(bytesRead),
            TrialIndex.config(new QalphaVectorsFormat()),
            DOT_PRODUCT)) {
      // Some documents have no vector, so that documents and ordinals differ.
      counted.add(Vectors.map(DOCUMENTS.subList(0, 9000), v -> v[0] > 0.12f ? null : v)).reader();
      bytesRead.set(0);
      counted.reads(QUERIES, counted.filter(id -> id % 900 == 0), DEFAULT);
      assertThat(bytesRead.get() / QUERIES.size()).isBetween(1L, counted.stats().codeBytes() / 8);
      assertThat(counted.recall(QUERIES, id -> id % 900 == 0)).isEqualTo(1);
    }
  }
}
