package io.github.qalpha.elasticsearch.recall;

import java.util.List;

/** The recall of each of some queries; there is at least one. */
record Recalls(List<Double> values) {
  int count() {
    return values.size();
  }

  double mean() {
    return meanOfWorst(count());
  }

  double meanOfWorstTenth() {
    return meanOfWorst(Math.ceilDiv(count(), 10));
  }

  /** Rounded, so that a sum's last bit cannot put 0.95 below a target of 0.95. */
  private double meanOfWorst(int count) {
    double sum = values.stream().sorted().limit(count).mapToDouble(Double::doubleValue).sum();
    return Math.round(1e6 * sum / count) / 1e6;
  }
}
