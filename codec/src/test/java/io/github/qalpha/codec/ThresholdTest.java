package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.qalpha.codec.TrialIndex.Hit;
import io.github.qalpha.codec.search.IndexQuery;
import io.github.qalpha.codec.segment.Floats;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code withMinScore}, for floats and bytes. */
class ThresholdTest {
  private static final List<float[]> DOCUMENTS = Vectors.documents(12_000, 128);
  private static final List<float[]> QUERIES = Vectors.queries(128);

  @ParameterizedTest
  @CsvSource({"DOT_PRODUCT,false", "EUCLIDEAN,true", "MAXIMUM_INNER_PRODUCT,true"})
  void hitsAboveItKeepTheTargetAndNoneIsBelow(VectorSimilarityFunction similarity, boolean bytes)
      throws IOException {
    List<float[]> documents = bytes ? Vectors.wholeNumbers(DOCUMENTS) : DOCUMENTS;
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), similarity)) {
      (bytes ? index.ofBytes() : index)
          .add(documents.subList(0, 11_000))
          .add(documents.subList(11_000, 11_990))
          .add(documents.subList(11_990, 12_000));
      for (int above : new int[] {3, 40}) {
        long found = 0;
        for (float[] query : bytes ? Vectors.wholeNumbers(QUERIES) : QUERIES) {
          float least =
              similarity.compare(
                      query, documents.get(index.nearest(query, above, id -> true).getLast()))
                  * (1 - 1e-6f);
          Query knn =
              bytes
                  ? new QalphaKnnByteVectorQuery(FIELD, Floats.round(query, false), 100)
                      .withMinScore(least)
                  : new QalphaKnnFloatVectorQuery(FIELD, query, 100).withMinScore(least);
          List<Hit> hits = TrialIndex.hits(index.reader(), knn, 100);
          assertThat(hits).allMatch(hit -> hit.score() >= least);
          found += Math.min(above, hits.size());
        }
        assertThat(found / (double) (above * QUERIES.size()))
            .as("%d above", above)
            .isGreaterThan(0.95);
      }
    }
  }

  @Test
  void oneThatOnlyDuplicatesReachFindsThem() throws IOException {
    try (TrialIndex index =
        TrialIndex.trained("auto", VectorSimilarityFunction.EUCLIDEAN, DOCUMENTS)) {
      int lost = 0;
      for (float[] document : DOCUMENTS.subList(0, 1000)) {
        Query duplicates =
            new QalphaKnnFloatVectorQuery(FIELD, document, 10).withMinScore(0.999999f);
        lost += TrialIndex.hits(index.reader(), duplicates, 10).isEmpty() ? 1 : 0;
      }
      assertThat(lost).isLessThan(3);
    }
  }

  @Test
  void oneThatNothingReachesCostsAlmostNoReads() throws IOException {
    try (TrialIndex index = TrialIndex.trained("auto", DOT_PRODUCT, DOCUMENTS)) {
      for (float[] query : QUERIES) {
        TopDocs found =
            IndexQuery.of(FIELD, query, 100, null, null)
                .withMinScore(0.9999f)
                .search(new IndexSearcher(index.reader()));
        assertThat(found.totalHits.value()).isLessThan(20);
      }
    }
    assertThatThrownBy(
            () -> new QalphaKnnFloatVectorQuery(FIELD, new float[1], 1).withMinScore(Float.NaN))
        .hasMessageContaining("give a number");
  }
}
