package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Shortlist;
import io.github.qalpha.core.transform.Metric;

/**
 * Finds the vectors that are too long for codes, as a segment streams past. A search that they
 * could matter to scores them exactly, whichever list they are in.
 */
public final class Giants {
  public static final int MAX_COUNT = 256;

  /** Centered vectors are about one unit long. */
  private static final float MIN_SQUARED_LENGTH = 36;

  private final Shortlist longest = new Shortlist(MAX_COUNT);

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
      }
    }
  }

  public int[] numbers() {
    return longest.indexes();
  }
}
