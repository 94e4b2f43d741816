package io.github.qalpha.bench.paper;

import io.github.qalpha.output.plot.Plot;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How well codes stand for a base.
 *
 * @param ranks for each query, how many vectors came before its true nearest
 */
record Outcome(double error, int[] ranks) {
  static final int MAX_R = 100;

  /** The paper's recall@R. */
  double recall(int r) {
    return Arrays.stream(ranks).filter(rank -> rank < r).count() / (double) ranks.length;
  }

  void plot(String line, Plot plot) {
    IntStream.of(1, 2, 5, 10, 20, 50, MAX_R).forEach(r -> plot.add(line, r, recall(r)));
  }
}
