package io.github.qalpha.codec.segment;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.transform.Metric;
import java.util.stream.IntStream;
import org.apache.lucene.index.VectorSimilarityFunction;

/** Matches Lucene's similarities with the metrics that models are trained for. */
public final class Metrics {
  /** Loose enough for unit vectors that were rounded to 16 bits. */
  private static final float UNIT_TOLERANCE = 0.01f;

  private Metrics() {}

  /** Inner products of unit vectors are cosines, which codes estimate more precisely. */
  public static Metric of(VectorSimilarityFunction similarity, VectorSource vectors) {
    return switch (similarity) {
      case EUCLIDEAN -> Metric.EUCLIDEAN;
      case COSINE -> Metric.COSINE;
      case DOT_PRODUCT, MAXIMUM_INNER_PRODUCT ->
          IntStream.range(0, vectors.size()).allMatch(i -> isUnit(vectors.vector(i)))
              ? Metric.COSINE
              : Metric.INNER_PRODUCT;
    };
  }

  public static boolean isUnit(float[] vector) {
    return Math.abs(Kernels.BEST.dot(vector, 0, vector, 0, vector.length) - 1) <= UNIT_TOLERANCE;
  }

  /** Whether the model serves this similarity only so long as all vectors have unit length. */
  public static boolean needsUnitVectors(Model model, VectorSimilarityFunction similarity) {
    return model.space().metric() == Metric.COSINE && similarity != VectorSimilarityFunction.COSINE;
  }

  public static boolean fits(Model model, int dimensions, VectorSimilarityFunction similarity) {
    Metric metric = model.space().metric();
    return model.dimensions() == dimensions
        && switch (similarity) {
          case EUCLIDEAN -> metric == Metric.EUCLIDEAN;
          case COSINE -> metric == Metric.COSINE;
          case DOT_PRODUCT, MAXIMUM_INNER_PRODUCT -> metric != Metric.EUCLIDEAN;
        };
  }

  public static void checkFits(Model model, int dimensions, VectorSimilarityFunction similarity) {
    if (!fits(model, dimensions, similarity)) {
      throw new IllegalArgumentException(
          "the model is for "
              + model.dimensions()
              + " dimensions and "
              + model.space().metric()
              + ", not "
              + dimensions
              + " and "
              + similarity
              + "; train one on this field's vectors, with its similarity");
    }
  }
}
