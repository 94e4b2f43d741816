package io.github.qalpha.core.search;

/**
 * When a search stops. It probes while the next list could still hold something better than the
 * k-th best so far, and rescores while a candidate's error could make it better. The evidence is
 * the query's own; calibration only says how much of it reaches a given recall.
 */
final class StopRule {
  /** Documents may be far easier than real queries, so calibration cannot go below this. */
  private static final double LEAST_GAP = 0.025;

  private StopRule() {}

  /**
   * How far out the next list lies: how much farther it is than the nearest list, as a share of the
   * distance to the k-th best. All three distances are squared.
   *
   * @param work the share of the segment that has been scanned, since each list adds less than the
   *     last; see {@link #work}
   */
  static double gap(double toNearest, double toNext, double toKth, double work) {
    // A k-th best well inside its list may have rivals just over the border, whose centroid is far.
    double unit = Math.max(toKth, Math.sqrt(Math.max(0, toKth * toNearest)) / 2);
    return toNext <= toNearest
        ? 0
        : (toNext - toNearest) / Math.max(unit, 0) * Math.sqrt(Math.sqrt(Math.sqrt(work)));
  }

  /** A share scanned counts for less if many results are wanted, since they lie deeper. */
  static double work(double shareScanned, int k) {
    return shareScanned / Quota.growth(k);
  }

  /** The greatest {@link #gap} at which a segment's lists are probed. */
  static double greatestGap(Calibration calibration, double recall) {
    // Rescoring goes in whole waves, and so never uses up a large share.
    double missed = (1 - recall) - Math.min(0.02, missedInRescoring(recall));
    return Math.max(Calibration.at(calibration.gaps(), missed), LEAST_GAP * -Math.log(missed));
  }

  /** How far a candidate is expected to fall below the k-th best, in deviations of its error. */
  static double margin(CodeErrors.Line errors, double estimate, double kth) {
    double shortfall = kth - errors.exactFor(estimate);
    double deviation = errors.deviation();
    return shortfall < 0 ? 0 : deviation > 0 ? shortfall / deviation : Double.POSITIVE_INFINITY;
  }

  /** The estimate that has this {@link #margin}. */
  static double estimateAt(CodeErrors.Line errors, double margin, double kth) {
    return (kth - margin * errors.deviation() - errors.intercept()) / errors.slope();
  }

  /** The greatest {@link #margin} at which a segment's candidates are rescored. */
  static double greatestMargin(Calibration calibration, double recall) {
    double missed = missedInRescoring(recall);
    // Never less than about the normal quantile, which is what normal errors would need.
    return Math.max(
        Calibration.at(calibration.margins(), missed), Math.sqrt(-2 * Math.log(missed)) - 0.7);
  }

  /** With many more candidates in doubt than usual their chances add up, so each must be less. */
  static double widened(double margin, double timesUsualDepth) {
    return timesUsualDepth <= 1 ? margin : Math.sqrt(margin * margin + Math.log(timesUsualDepth));
  }

  /** About how many candidates a search rescores for k results. */
  static double usualDepth(Calibration calibration, int k) {
    return calibration.depth() * (k + 5.0) / (Calibration.K + 5);
  }

  /** The share of neighbours that rescoring may miss; probing may miss the rest. */
  private static double missedInRescoring(double recall) {
    return 0.45 * (1 - recall);
  }

  /** The candidates that are rescored in any case, which show the errors. */
  static int firstWave(int k) {
    return (int) Math.min(Integer.MAX_VALUE, k + k / 5 + 8L);
  }
}
