package io.github.qalpha.core.math;

import io.github.qalpha.core.kernel.Kernels;

/** Inner products of a user's vectors, whose squares may overflow or vanish as floats. */
public final class SafeDot {
  private SafeDot() {}

  public static double of(float[] a, float[] b) {
    return of(a, b, 0, a.length);
  }

  /** Of the same stretch of both; in floats where they are safe, since those are faster. */
  public static double of(float[] a, float[] b, int start, int length) {
    double dot = Kernels.BEST.dot(a, start, b, start, length);
    if (!(Math.abs(dot) > 1e-20 && Math.abs(dot) < 1e20)) {
      dot = 0;
      for (int i = start; i < start + length; i++) {
        dot += (double) a[i] * b[i];
      }
    }
    return dot;
  }
}
