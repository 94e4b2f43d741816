package io.github.qalpha.codec.search;

import io.github.qalpha.core.math.SafeDot;
import io.github.qalpha.core.scan.CodedQuery;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;

/**
 * Converts between Lucene's scores for one query and the {@link CodedQuery similarity} in which
 * codes give their estimates.
 *
 * @param productUnit what a similarity of 1 adds to an inner product's score
 */
record ScoreScale(VectorSimilarityFunction function, double productUnit) {
  static ScoreScale of(FieldInfo field, float[] query) {
    VectorSimilarityFunction function = field.getVectorSimilarityFunction();
    if (function == VectorSimilarityFunction.EUCLIDEAN
        || function == VectorSimilarityFunction.COSINE) {
      return new ScoreScale(function, 0.5);
    }
    double squares = SafeDot.of(query, query);
    double length = squares > 0 ? Math.sqrt(squares) : 1;
    if (function == VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT) {
      return new ScoreScale(function, length);
    }
    boolean bytes = field.getVectorEncoding() == VectorEncoding.BYTE;
    return new ScoreScale(function, length / (bytes ? query.length * 0x1p15 : 2));
  }

  double ofScore(float score) {
    return switch (function) {
      case EUCLIDEAN -> Math.max(-Double.MAX_VALUE, (1 - 1.0 / score) / 2);
      case COSINE, DOT_PRODUCT -> (score - 0.5) / productUnit;
      case MAXIMUM_INNER_PRODUCT ->
          Math.max(-Double.MAX_VALUE, (score >= 1 ? score - 1.0 : 1 - 1.0 / score) / productUnit);
    };
  }

  /** As {@link #ofScore}, for a minimum competitive score, which is negative while any would do. */
  double ofMinCompetitive(float score) {
    if (function == VectorSimilarityFunction.EUCLIDEAN && score >= 1) {
      // Distances too small for a float all score 1, and nothing scores more.
      return Double.POSITIVE_INFINITY;
    }
    return score < 0 ? Double.NEGATIVE_INFINITY : ofScore(score);
  }

  float toScore(double similarity) {
    double product = similarity * productUnit;
    return (float)
        switch (function) {
          case EUCLIDEAN -> 1 / (1 - 2 * similarity);
          case COSINE, DOT_PRODUCT -> Math.max(0, 0.5 + product);
          case MAXIMUM_INNER_PRODUCT -> product < 0 ? 1 / (1 - product) : product + 1;
        };
  }
}
