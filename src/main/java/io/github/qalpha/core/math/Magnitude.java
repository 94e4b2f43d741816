package io.github.qalpha.core.math;

/** What a vector is scaled by before it is rounded. */
public final class Magnitude {
  private Magnitude() {}

  /** The greatest absolute value, but no less than {@code floor}; NaN if there is one. */
  public static float largest(float[] values, float floor) {
    float largest = floor;
    for (float value : values) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }
}
