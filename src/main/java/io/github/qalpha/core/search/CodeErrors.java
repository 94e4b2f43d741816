package io.github.qalpha.core.search;

/** How one query's exact scores follow from its estimates: a line through those rescored so far. */
final class CodeErrors {
  /** How far from one the slope is thought to be, before any evidence. */
  private static final double SLOPE_DEVIATION = 0.5;

  private static final int FEWEST_POINTS = 8;

  /** So many in a row with one estimate and one score show that the rest of the row are copies. */
  static final int COPIES = 8;

  private double lastEstimate = Double.NaN;
  private double lastExact = Double.NaN;
  private int repeats;
  private int count;
  private double meanEstimate;
  private double meanExact;
  private double estimateSquares;
  private double exactSquares;
  private double products;

  /** Whether there are too few different points to draw a line. */
  boolean areTooFew() {
    return count < FEWEST_POINTS;
  }

  /** Whether the last points were copies of one vector. */
  boolean amongCopies() {
    return repeats >= COPIES;
  }

  /** Whether a candidate with this estimate is one more such copy, and they fall short. */
  boolean isVainCopy(double estimate, double bar) {
    return amongCopies() && estimate == lastEstimate && lastExact <= bar;
  }

  /** A copy of the last point shows nothing new, so it does not count. */
  void add(double estimate, double exact) {
    boolean copy = estimate == lastEstimate && exact == lastExact;
    repeats = copy ? repeats + 1 : 1;
    lastEstimate = estimate;
    lastExact = exact;
    if (!copy && Math.abs(exact - estimate) < Math.sqrt(Double.MAX_VALUE)) {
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

  /** Its slope is near one, unless the estimates are spread widely enough to show otherwise. */
  Line line() {
    double doubt = variance(1) / (SLOPE_DEVIATION * SLOPE_DEVIATION);
    double slope =
        estimateSquares + doubt > 0
            ? Math.max(0, (products + doubt) / (estimateSquares + doubt))
            : 1;
    return new Line(meanExact - slope * meanEstimate, slope, Math.sqrt(variance(slope)));
  }

  private double variance(double slope) {
    double squares = exactSquares - 2 * slope * products + slope * slope * estimateSquares;
    return Math.max(0, squares) / Math.max(1, count - 2);
  }
}
