package io.github.qalpha.harness;

import io.github.qalpha.codec.QalphaKnnFloatVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/** Counts the raw vectors that one query reads, which its segments report as their total hits. */
final class ReadCounter {
  private TopDocs[] counted = {};
  private long total;

  /** Lucene's own query, which searches each segment by itself. */
  Query stockQuery(float[] vector, int k, @Nullable Query filter, KnnSearchStrategy strategy) {
    return new KnnFloatVectorQuery(TrialWriter.FIELD, vector, k, filter, strategy) {
      @Override
      protected TopDocs mergeLeafResults(TopDocs[] segments) {
        return super.mergeLeafResults(count(segments));
      }
    };
  }

  /** Qalpha's query, which searches all segments as one. */
  Query qalphaQuery(float[] vector, int k, @Nullable Query filter, KnnSearchStrategy strategy) {
    return new QalphaKnnFloatVectorQuery(TrialWriter.FIELD, vector, k, filter, strategy) {
      @Override
      protected TopDocs mergeLeafResults(TopDocs[] segments) {
        return super.mergeLeafResults(count(segments));
      }
    };
  }

  /** Lucene may search some segments again, and then merges the others' results a second time. */
  @SuppressWarnings("ReferenceEquality")
  private TopDocs[] count(TopDocs[] segments) {
    for (int i = 0; i < segments.length; i++) {
      if (i >= counted.length || segments[i] != counted[i]) {
        total += segments[i].totalHits.value();
      }
    }
    counted = segments;
    return segments;
  }

  long total() {
    return total;
  }
}
