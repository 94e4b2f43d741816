package io.github.qalpha.core.stop;

/** How one query's exact scores follow from its estimates: a line through those rescored so far. */
final class CodeErrors {
  private int count;
  private double meanEstimate;
  private double meanExact;
  private double estimateSquares;
  private double exactSquares;
  private double products;

  /**
   * The line through the points so far.
   *
   * @param deviation of the exact scores around it
   */
  record Line(double intercept, double slope, double deviation) {
    double exactFor(double estimate) {
      return intercept + slope * estimate;
    }
  }

  int count() {
    return count;
  }

  void add(double estimate, double exact) {
    // A score that has overflowed would only overflow the sums.
    if (Math.abs(exact - estimate) < Math.sqrt(Double.MAX_VALUE)) {
      double x = estimate - meanEstimate;
      double y = exact - meanExact;
      count++;
      meanEstimate += x / count;
      meanExact += y / count;
      estimateSquares += x * (estimate - meanEstimate);
      exactSquares += y * (exact - meanExact);
      products += x * (exact - meanExact);
    }
  }

  /** Its slope is near one, unless the estimates are spread widely enough to show otherwise. */
  Line line(double slopeDeviation) {
    double prior = variance(1) / (slopeDeviation * slopeDeviation);
    double slope =
        Double.isFinite(prior) && estimateSquares + prior > 0
            ? Math.max(0, (products + prior) / (estimateSquares + prior))
            : 1;
    return new Line(meanExact - slope * meanEstimate, slope, Math.sqrt(variance(slope)));
  }

  private double variance(double slope) {
    double squares = exactSquares - 2 * slope * products + slope * slope * estimateSquares;
    return Math.max(0, squares) / Math.max(1, count - 2);
  }
}
