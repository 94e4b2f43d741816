package io.github.qalpha.input;

import io.github.qalpha.output.Text;
import java.util.Locale;
import java.util.Optional;
import org.apache.lucene.index.VectorSimilarityFunction;

/** A similarity, with what Lucene and Elasticsearch call it and demand of a vector. */
public enum Similarity {
  EUCLIDEAN(VectorSimilarityFunction.EUCLIDEAN, "l2_norm"),
  COSINE(VectorSimilarityFunction.COSINE, "cosine"),
  DOT_PRODUCT(VectorSimilarityFunction.DOT_PRODUCT, "dot_product"),
  MAX_INNER_PRODUCT(VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT, "max_inner_product");

  /** Wide enough for unit vectors that were stored as float16. */
  private static final double UNIT_TOLERANCE = 1e-3;

  /** Two vectors this long can still be subtracted and squared in a float. */
  private static final double MAX_LENGTH = Math.sqrt(Float.MAX_VALUE) / 2;

  private final VectorSimilarityFunction function;
  private final String elasticsearchName;

  Similarity(VectorSimilarityFunction function, String elasticsearchName) {
    this.function = function;
    this.elasticsearchName = elasticsearchName;
  }

  /** Accepts our names, and those of Lucene, Elasticsearch and ann-benchmarks. */
  public static Optional<Similarity> named(String name) {
    return Optional.ofNullable(
        switch (name.toLowerCase(Locale.ROOT)) {
          case "euclidean", "l2_norm" -> EUCLIDEAN;
          case "cosine", "angular" -> COSINE;
          case "dot_product" -> DOT_PRODUCT;
          case "max_inner_product", "maximum_inner_product", "dot", "ip" -> MAX_INNER_PRODUCT;
          default -> null;
        });
  }

  public VectorSimilarityFunction function() {
    return function;
  }

  public String elasticsearchName() {
    return elasticsearchName;
  }

  /** Why a vector cannot be indexed under this similarity, if it cannot. */
  Optional<String> objection(float[] vector) {
    double length = length(vector);
    if (!(length <= MAX_LENGTH)) {
      return Optional.of(describeOverflow(vector));
    }
    if (this == COSINE && (float) (length * length) < Float.MIN_NORMAL) {
      return Optional.of("a zero vector has no cosine; remove it, or choose another --similarity");
    }
    if (this == DOT_PRODUCT && !hasUnitLength(vector)) {
      return Optional.of(
          Text.format(
              "its length is %.4g, and dot_product needs 1; use --similarity cosine or max_inner_product",
              length));
    }
    return Optional.empty();
  }

  private static String describeOverflow(float[] vector) {
    for (int d = 0; d < vector.length; d++) {
      if (!Float.isFinite(vector[d])) {
        return "column %s is %s; remove or repair the row"
            .formatted(d, Float.isNaN(vector[d]) ? "NaN" : "infinite as a 32-bit float");
      }
    }
    return "its values are so large that distances overflow a 32-bit float; scale the vectors down";
  }

  /**
   * Scales a vector in place. Lucene's own method sums with SIMD, whose last bit may change when
   * the JVM compiles it, and then two runs would train on different vectors.
   */
  public static float[] toUnitLength(float[] vector) {
    double length = length(vector);
    for (int d = 0; d < vector.length; d++) {
      vector[d] = (float) (vector[d] / length);
    }
    return vector;
  }

  static boolean hasUnitLength(float[] vector) {
    return Math.abs(length(vector) - 1) <= UNIT_TOLERANCE;
  }

  private static double length(float[] vector) {
    double squares = 0;
    for (double value : vector) {
      squares += value * value;
    }
    return Math.sqrt(squares);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
