package io.github.qalpha.codec.search;

import io.github.qalpha.core.math.SafeDot;
import io.github.qalpha.core.search.CodedQuery;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;

/**
 * Converts between Lucene's scores for one query and the {@link CodedQuery closeness} in which
 * codes give their estimates.
 *
 * @param productUnit what a closeness of 1 adds to an inner product's score
 */
record Closeness(VectorSimilarityFunction similarity, double productUnit) {
  static Closeness of(FieldInfo field, float[] query) {
    VectorSimilarityFunction similarity = field.getVectorSimilarityFunction();
    if (similarity == VectorSimilarityFunction.EUCLIDEAN
        || similarity == VectorSimilarityFunction.COSINE) {
      return new Closeness(similarity, 0.5);
    }
    double squares = SafeDot.of(query, query);
    double length = squares > 0 ? Math.sqrt(squares) : 1;
    if (similarity == VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT) {
      return new Closeness(similarity, length);
    }
    boolean bytes = field.getVectorEncoding() == VectorEncoding.BYTE;
    return new Closeness(similarity, length / (bytes ? query.length * 0x1p15 : 2));
  }

  double ofScore(float score) {
    return switch (similarity) {
      case EUCLIDEAN -> Math.max(-Double.MAX_VALUE, (1 - 1.0 / score) / 2);
      case COSINE, DOT_PRODUCT -> (score - 0.5) / productUnit;
      case MAXIMUM_INNER_PRODUCT ->
          Math.max(-Double.MAX_VALUE, (score >= 1 ? score - 1.0 : 1 - 1.0 / score) / productUnit);
    };
  }

  /** As {@link #ofScore}, for a collector's bar, which is negative while anything would do. */
  double ofBar(float bar) {
    if (similarity == VectorSimilarityFunction.EUCLIDEAN && bar >= 1) {
      // Distances too small for a float all score 1, and nothing scores more.
      return Double.POSITIVE_INFINITY;
    }
    return bar < 0 ? Double.NEGATIVE_INFINITY : ofScore(bar);
  }

  float toScore(double closeness) {
    double product = closeness * productUnit;
    return (float)
        switch (similarity) {
          case EUCLIDEAN -> 1 / (1 - 2 * closeness);
          case COSINE, DOT_PRODUCT -> Math.max(0, 0.5 + product);
          case MAXIMUM_INNER_PRODUCT -> product < 0 ? 1 / (1 - product) : product + 1;
        };
  }
}
