package io.github.qalpha.core.stop;

import java.util.Arrays;

/**
 * How much of something a search needs, by the share of the neighbours that it may lose.
 *
 * @param points entry {@code i} is the need that a share 2^(-(i + 1) / 2) of the neighbours exceeds
 */
public record LossCurve(float[] points) {
  public static final int POINTS = 24;

  /** From what each of at least one neighbour needed. */
  public static LossCurve of(double[] needs) {
    double[] sorted = needs.clone();
    Arrays.sort(sorted);
    float[] points = new float[POINTS];
    for (int point = 0; point < POINTS; point++) {
      int lost = (int) (sorted.length * Math.pow(2, -(point + 1) / 2.0));
      points[point] = (float) Math.min(sorted[sorted.length - 1 - lost], Float.MAX_VALUE);
    }
    return new LossCurve(points);
  }

  public double at(double lostShare) {
    double position = Math.clamp(-2 * Math.log(lostShare) / Math.log(2) - 1, 0, POINTS - 1);
    int below = Math.min((int) position, POINTS - 2);
    return points[below] + (position - below) * ((double) points[below + 1] - points[below]);
  }
}
