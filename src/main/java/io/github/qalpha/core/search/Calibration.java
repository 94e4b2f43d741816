package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Tune;
import java.util.Arrays;

/**
 * What it takes to find the ten nearest neighbours in one segment. Entry {@code i} of each curve
 * loses a share of 2^(-(i + 1) / 2) of them.
 *
 * @param budgets records to visit
 * @param depths candidates to rescore
 */
public record Calibration(int[] budgets, int[] depths) {
  public static final int K = 10;
  public static final int POINTS = 24;

  /** The share of the misses that is left to unvisited lists; scanning costs more than depth. */
  private static final double SCAN_SHARE = Tune.f("scanshare", 0.75);

  /** For a segment too small to measure: visit and rescore everything. */
  static Calibration everything(int records) {
    int[] all = new int[POINTS];
    Arrays.fill(all, records);
    return new Calibration(all, all);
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

  public int budget(double recall) {
    return at(budgets, SCAN_SHARE * misses(recall));
  }

  public int depth(double recall) {
    return at(depths, (1 - SCAN_SHARE) * misses(recall));
  }

  /** A little under what the target allows, since a few hundred queries measure it roughly. */
  private static double misses(double recall) {
    return (1 - recall) - Math.min(0.012, (1 - recall) / 4);
  }

  private static int at(int[] curve, double lostShare) {
    double position = Math.clamp(-2 * Math.log(lostShare) / Math.log(2) - 1, 0, POINTS - 1);
    int below = Math.min((int) position, POINTS - 2);
    return (int) Math.ceil(curve[below] + (position - below) * (curve[below + 1] - curve[below]));
  }
}
