package io.github.qalpha.core.search;

/** The records that one search owes a segment of format 1, whatever the {@link StopRule} says. */
final class Format1Budget {
  private final Format1Curves curves;
  private final double recall;

  /** The budget for k results under the search's filter, over that for ten of all. */
  private final double growth;

  private final int k;

  /** It shrinks as lists get farther, until a search for ten results would stop. */
  private double forTen;

  private boolean settled;

  Format1Budget(Format1Curves curves, double recall, int k, double accepted) {
    this.curves = curves;
    this.recall = recall;
    this.k = k;
    this.growth = Quota.growth(k) * Quota.widening(accepted);
  }

  /** Takes the next list's squared distance over the nearest list's. */
  boolean isSpent(int records, double distanceRatio) {
    if (!settled) {
      forTen = curves.records(recall, distanceRatio);
      settled = records >= forTen;
    }
    return records >= Math.max(8.0 * k, forTen) * growth;
  }
}
