package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Shortlist;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;

/**
 * Finds the vectors that are too long for codes, as a segment streams past. A search that they
 * could matter to scores them exactly, whichever list they are in.
 */
public final class Outliers {
  public static final int MAX_COUNT = 256;

  /** Centered vectors are about one unit long. */
  static final float MIN_LENGTH = 6;

  private static final float MIN_SQUARED_LENGTH = MIN_LENGTH * MIN_LENGTH;

  private final Shortlist longest = new Shortlist(MAX_COUNT);
  private final float[] origin;
  private float longestOther;

  public Outliers(Centering centering) {
    this.origin = centering.metric() == Metric.INNER_PRODUCT ? centering.origin() : new float[0];
  }

  /** They can top any inner product, but are near only to queries that are far out themselves. */
  static boolean matter(Metric metric, float[] centeredQuery) {
    return metric == Metric.INNER_PRODUCT
        || Kernels.BEST.dot(centeredQuery, 0, centeredQuery, 0, centeredQuery.length)
            > MIN_SQUARED_LENGTH / 4;
  }

  /** Considers centered vectors whose numbers run from {@code first}. */
  public void add(Matrix batch, int first) {
    for (int row = 0; row < batch.rows(); row++) {
      if (batch.squaredNorm(row) > MIN_SQUARED_LENGTH) {
        longest.add(first + row, batch.squaredNorm(row));
      } else if (origin.length > 0) {
        Matrix vector = batch.rows(row, row + 1);
        Kernels.BEST.addScaled(-1, origin, 0, vector.values(), 0, origin.length);
        longestOther = Math.max(longestOther, (float) Math.sqrt(vector.squaredNorm(0)));
      }
    }
  }

  /** For inner products, the greatest length among the other vectors, in the model's units. */
  public float longestOther() {
    return longestOther;
  }

  public int[] numbers() {
    return longest.indexes();
  }
}
