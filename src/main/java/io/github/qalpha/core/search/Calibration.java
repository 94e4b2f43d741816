package io.github.qalpha.core.search;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a segment learned about itself by searching for the ten nearest neighbours of its own
 * vectors.
 *
 * @param gaps entry {@code i} is the {@link StopRule#gap} beyond which lie a share 2^(-(i + 1) / 2)
 *     of the neighbours
 * @param margins the same for the {@link StopRule#margin}
 * @param depth candidates that a search rescores on average, which sizes the shortlist
 * @param longest the greatest length of a vector, outliers aside, in the model's units
 * @param needsExactScan whether the codes cannot reach the default recall
 * @param format1 the curves that a segment of format 1 has in place of all these
 */
public record Calibration(
    float[] gaps,
    float[] margins,
    int depth,
    float longest,
    boolean needsExactScan,
    @Nullable Format1Curves format1) {
  public static final int K = 10;
  public static final int POINTS = 24;

  private static final double BEYOND_SAMPLE = 1.25;

  /** For a segment too small to measure: probe every list. */
  public static Calibration unmeasured(float longest) {
    float[] gaps = new float[POINTS];
    Arrays.fill(gaps, Float.MAX_VALUE);
    return new Calibration(gaps, new float[POINTS], 3 * K, longest, false, null);
  }

  /** The curve of the gaps or margins at which true neighbours were found. */
  static float[] curve(double[] found) {
    double[] sorted = found.clone();
    Arrays.sort(sorted);
    float[] curve = new float[POINTS];
    for (int i = 0; i < POINTS; i++) {
      int lost = (int) (sorted.length * Math.pow(2, -(i + 1) / 2.0));
      // Past what the sample can show, the worst that it saw is not the worst there is.
      double needed =
          lost > 0 ? sorted[sorted.length - 1 - lost] : BEYOND_SAMPLE * sorted[sorted.length - 1];
      curve[i] = (float) Math.min(needed, Float.MAX_VALUE);
    }
    return curve;
  }

  /** The value of a curve at which so great a share of the neighbours is lost. */
  static double at(float[] curve, double lostShare) {
    double position = Math.clamp(-2 * Math.log(lostShare) / Math.log(2) - 1, 0, POINTS - 1);
    int below = Math.min((int) position, POINTS - 2);
    return curve[below] + (position - below) * ((double) curve[below + 1] - curve[below]);
  }
}
