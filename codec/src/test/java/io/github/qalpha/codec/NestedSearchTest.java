package io.github.qalpha.codec;

import static io.github.qalpha.codec.QalphaSearchStrategy.DEFAULT;
import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.search.IndexQuery;
import io.github.qalpha.core.math.Ranked;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.IntField;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.apache.lucene.util.VectorUtil;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** elasticsearch#72068: books of 1 to 3,000 passages, each of which leans towards its book. */
class NestedSearchTest {
  private static final int DIMENSIONS = 128;
  private static final int PASSAGES = 17_000;
  private static final List<float[]> SAMPLE = Vectors.documents(19_000, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);
  private static final BitSetProducer BOOKS =
      new QueryBitSetProducer(IntField.newExactQuery(TrialIndex.ID, -1));
  private static final List<float[]> VECTORS = new ArrayList<>();
  private static final List<Integer> BOOK_OF_PASSAGE = new ArrayList<>();
  private static TrialIndex index;

  @BeforeAll
  static void build() throws IOException {
    index = new TrialIndex(new QalphaVectorsFormat(), DOT_PRODUCT);
    Random random = new Random(1);
    for (int book = 0; VECTORS.size() < PASSAGES; book++) {
      List<Document> block = new ArrayList<>();
      int passages = book == 0 ? 3000 : (int) Math.pow(3000, Math.pow(random.nextDouble(), 2));
      for (int i = 0; i < passages && VECTORS.size() < PASSAGES; i++) {
        float[] passage = SAMPLE.get(VECTORS.size()).clone();
        VectorUtil.add(passage, SAMPLE.get(PASSAGES + book));
        block.add(index.document(VECTORS.size(), VectorUtil.l2normalize(passage)));
        VECTORS.add(passage);
        BOOK_OF_PASSAGE.add(book);
      }
      block.add(index.document(-1, null));
      index.writer().addDocuments(block);
      if (VECTORS.size() > 11_000 && VECTORS.size() - passages <= 11_000) {
        index.writer().flush();
      }
    }
  }

  @AfterAll
  static void close() throws IOException {
    index.close();
  }

  static Stream<Named<IntPredicate>> filters() {
    return Stream.of(
        Named.of("none", passage -> true),
        Named.of("on passages", passage -> passage % 10 == 0),
        Named.of("on books", passage -> BOOK_OF_PASSAGE.get(passage) % 3 == 0));
  }

  private static Query filter(IntPredicate passes) {
    return SortedNumericDocValuesField.newSlowSetQuery(
        TrialIndex.ID, IntStream.range(0, PASSAGES).filter(passes).asLongStream().toArray());
  }

  @ParameterizedTest
  @MethodSource("filters")
  void theTargetHoldsForBooks(IntPredicate passes) throws IOException {
    Query filter = filter(passes);
    long found = 0;
    for (float[] query : QUERIES) {
      List<Integer> truth =
          IntStream.range(0, PASSAGES)
              .filter(passes)
              .mapToObj(id -> Ranked.of(VectorUtil.dotProduct(query, VECTORS.get(id)), id))
              .sorted(Comparator.reverseOrder())
              .map(entry -> BOOK_OF_PASSAGE.get(Ranked.index(entry)))
              .distinct()
              .limit(10)
              .toList();
      Query nested = new QalphaKnnFloatVectorQuery(FIELD, query, 10, filter).withParents(BOOKS);
      List<Integer> books =
          TrialIndex.hits(index.reader(), nested, 10).stream()
              .map(hit -> BOOK_OF_PASSAGE.get(hit.id()))
              .toList();
      assertThat(books).hasSize(10).doesNotHaveDuplicates();
      found += books.stream().filter(truth::contains).count();
    }
    assertThat(found / (10.0 * QUERIES.size())).isGreaterThan(0.95);
  }

  @Test
  void evenAQueryAboutTheLargestBookReadsFew() throws IOException {
    IndexSearcher searcher = new IndexSearcher(index.reader());
    double plain = index.reads(QUERIES, null, DEFAULT);
    for (List<float[]> queries : List.of(QUERIES, SAMPLE.subList(PASSAGES, PASSAGES + 1))) {
      long reads = 0;
      for (float[] query : queries) {
        reads +=
            IndexQuery.of(FIELD, query, 10, null, null)
                .withParents(BOOKS::getBitSet)
                .search(searcher)
                .totalHits
                .value();
      }
      assertThat(reads / (double) queries.size()).isLessThan(5 * plain);
    }
  }

  @Test
  void queriesAreEqualOnlyWithTheSameParentsAndThreshold() {
    QalphaKnnByteVectorQuery plain = new QalphaKnnByteVectorQuery(FIELD, new byte[] {1}, 10);
    assertThat(plain.withParents(BOOKS))
        .isEqualTo(plain.withParents(BOOKS))
        .hasSameHashCodeAs(plain.withParents(BOOKS))
        .isNotEqualTo(plain);
    assertThat(plain.withMinScore(1))
        .isEqualTo(plain.withMinScore(1))
        .isNotEqualTo(plain.withMinScore(0.5f));
  }
}
