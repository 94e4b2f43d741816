package io.github.qalpha.core.math;

/**
 * Rounds numbers to whole multiples of a power of two. They stay floats, but a stored model spends
 * only the bits of those multiples on them.
 */
public final class Grid {
  private Grid() {}

  /** A copy on the coarsest grid that adds at most {@code tolerance} to a row's squared error. */
  public static Matrix round(Matrix exact, double tolerance) {
    // Rounding to a step s leaves a mean squared error of s² / 12.
    double widest = Math.sqrt(12 * tolerance / exact.columns());
    Matrix rounded = exact.copy();
    if (widest >= Float.MIN_NORMAL && widest <= Float.MAX_VALUE) {
      double step = Math.scalb(1.0, Math.getExponent(widest));
      float[] values = rounded.values();
      for (int i = 0; i < values.length; i++) {
        // Adding zero turns −0, which no whole number stands for, into 0.
        double nearest = Math.rint(values[i] / step) * step + 0.0;
        values[i] = Math.abs(nearest) <= Float.MAX_VALUE ? (float) nearest : values[i];
      }
    }
    return rounded;
  }
}
