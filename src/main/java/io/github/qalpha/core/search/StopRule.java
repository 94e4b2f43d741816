package io.github.qalpha.core.search;

/**
 * When a search stops. It probes while the next list could still hold something better than the
 * k-th best so far, and rescores while a candidate's error could make it better. The evidence is
 * the query's own; calibration only says how much of it reaches a given recall.
 */
final class StopRule {
  private StopRule() {}

  /**
   * How far out the next list lies: how much farther it is than the nearest list, as a share of the
   * distance to the k-th best. All are squared. The eighth root of the share scanned counts too,
   * since each further list adds less.
   */
  static double gap(double beyondNearest, double toKth, double shareScanned) {
    return beyondNearest <= 0
        ? 0
        : beyondNearest / Math.max(toKth, 0) * Math.sqrt(Math.sqrt(Math.sqrt(shareScanned)));
  }

  /** The greatest {@link #gap} at which a segment's lists are probed. */
  static double greatestGap(Calibration calibration, double recall) {
    // What the lists may not miss is left to rescoring, and to the calibration's sampling error.
    return Calibration.at(calibration.gaps(), (1 - recall) - Math.min(0.03, 0.45 * (1 - recall)));
  }

  /** How far a candidate is expected to fall below the k-th best, in deviations of its error. */
  static double margin(CodeErrors errors, double estimate, double kth) {
    double shortfall = kth - errors.corrected(estimate);
    double deviation = errors.deviation();
    return shortfall < 0 ? 0 : deviation > 0 ? shortfall / deviation : Double.POSITIVE_INFINITY;
  }

  /** The greatest {@link #margin} at which a segment's candidates are rescored. */
  static double greatestMargin(Calibration calibration, double recall) {
    double missed = 0.2 * (1 - recall);
    // Documents may be easier than real queries, so never less than normal errors would need.
    return Math.max(
        Calibration.at(calibration.margins(), missed), Math.sqrt(-2 * Math.log(missed)) - 1);
  }

  /** The candidates that are rescored in any case, which show the errors. */
  static int firstWave(int k) {
    return (int) Math.min(Integer.MAX_VALUE, k + k / 5 + 8L);
  }
}
