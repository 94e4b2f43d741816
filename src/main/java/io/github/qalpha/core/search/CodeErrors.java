package io.github.qalpha.core.search;

/** How one query's exact scores follow from its estimates: a line through those rescored so far. */
final class CodeErrors {
  private int count;
  private double meanEstimate;
  private double meanExact;
  private double estimateSquares;
  private double exactSquares;
  private double products;

  void add(double estimate, double exact) {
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

  /** Codes draw scores towards their mean, so a slope below one is only noise. */
  private double slope() {
    return products > estimateSquares ? products / estimateSquares : 1;
  }

  /** The exact score to expect. */
  double corrected(double estimate) {
    return meanExact + slope() * (estimate - meanEstimate);
  }

  /** The standard deviation of exact scores around the line. */
  double deviation() {
    double slope = slope();
    double squares = exactSquares - 2 * slope * products + slope * slope * estimateSquares;
    return Math.sqrt(Math.max(0, squares) / Math.max(1, count - 2));
  }
}
