package io.github.qalpha.elasticsearch.recall;

import java.util.Arrays;

/**
 * The exact answer to a query. A hit is right if it scores as well as the last true neighbour, so
 * that either of two tied documents will do.
 *
 * @param size how many neighbours there are; fewer than k if the filter passes fewer
 * @param lowestScore the exact score of the last
 */
record Truth(TestQuery query, int size, double lowestScore) {
  /** Two float sums over the same vectors may differ by this share. */
  private static final double ROUNDING = 1e-6;

  static Truth of(TestQuery query, double[] exactScores) {
    return new Truth(query, exactScores.length, Arrays.stream(exactScores).min().orElse(0));
  }

  double recallOf(double[] exactScoresOfHits) {
    double bar = lowestScore * (1 - ROUNDING);
    return Arrays.stream(exactScoresOfHits).filter(score -> score >= bar).count() / (double) size;
  }
}
