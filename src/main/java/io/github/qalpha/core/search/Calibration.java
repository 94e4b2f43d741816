package io.github.qalpha.core.search;

import java.util.Arrays;

/**
 * What it takes to find the ten nearest neighbours in one segment. Entry {@code i} of each curve
 * loses a share of 2^(-(i + 1) / 2) of them.
 *
 * @param reaches see {@link Effort#reach}
 * @param depths candidates to rescore
 */
public record Calibration(int[] reaches, int[] depths) {
  public static final int K = 10;
  public static final int POINTS = 24;

  /** For a segment too small to measure: visit and rescore everything. */
  static Calibration everything(int records) {
    int[] all = new int[POINTS];
    Arrays.fill(all, records);
    return new Calibration(Arrays.stream(all).map(CodeScan::reachOfAll).toArray(), all);
  }

  /** The curve of what each true neighbour needed. */
  static int[] curve(int[] needs, int most) {
    int[] sorted = needs.clone();
    Arrays.sort(sorted);
    int[] curve = new int[POINTS];
    for (int i = 0; i < POINTS; i++) {
      int lost = (int) (sorted.length * Math.pow(2, -(i + 1) / 2.0));
      // Past what the sample can show, the worst that it saw is not the worst there is.
      curve[i] =
          (int)
              Math.min(
                  most,
                  lost > 0 ? sorted[sorted.length - 1 - lost] : 2L * sorted[sorted.length - 1]);
    }
    return curve;
  }

  /** Most of the misses that a target allows go here; the rest cover depth and sampling error. */
  public int reach(double recall) {
    return at(reaches, (1 - recall) - Math.min(0.016, 0.35 * (1 - recall)));
  }

  public int depth(double recall) {
    return at(depths, Math.min(0.02, 0.25 * (1 - recall)));
  }

  private static int at(int[] curve, double lostShare) {
    double position = Math.clamp(-2 * Math.log(lostShare) / Math.log(2) - 1, 0, POINTS - 1);
    int below = Math.min((int) position, POINTS - 2);
    return (int) Math.ceil(curve[below] + (position - below) * (curve[below + 1] - curve[below]));
  }
}
