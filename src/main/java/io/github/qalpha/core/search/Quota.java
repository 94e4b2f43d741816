package io.github.qalpha.core.search;

/**
 * The least that the options {@code probes} and {@code t} make a search visit in a segment.
 *
 * @param growsWithK whether {@code lists} is meant for ten results, as a segment's default is
 */
public record Quota(int lists, int records, boolean growsWithK) {
  /**
   * Whether a scan has done enough.
   *
   * @param accepted the share of vectors that pass the filter
   */
  boolean isMet(int listsVisited, int recordsVisited, int k, double accepted) {
    double widening = widening(accepted);
    return listsVisited >= Math.floor(lists * (growsWithK ? growth(k) : 1)) * widening
        && recordsVisited >= records * widening;
  }

  Quota widened(double factor) {
    int k = (int) (factor * Calibration.K);
    return growsWithK ? new Quota((int) (lists * growth(k)), records, true) : this;
  }

  /** The work for {@code k} results, over that for ten. */
  static double growth(int k) {
    return k <= Calibration.K ? 1 : Math.pow((k + 40.0) / (Calibration.K + 40), 0.9);
  }

  /** The work when only a share of the vectors passes a filter, over that when all do. */
  static double widening(double accepted) {
    return accepted >= 1 ? 1 : Math.pow(accepted, -0.4);
  }
}
