package io.github.qalpha.harness;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * What a setting finds and reads, as means over its queries. Unlike times, these repeat exactly.
 *
 * @param poorShare the share of queries whose own recall is under 0.7
 */
public record Grade(double recall, double poorShare, double rawVectorsRead) {
  private static final double POOR_RECALL = 0.7;

  public static Grade of(Setting setting) throws IOException {
    return of(setting.hitsOfFirst(setting.task().queries().size()), setting.task().truth());
  }

  /** Grades the hits of the first queries. */
  public static Grade of(List<Hits> hits, ExactNeighbours truth) {
    double[] recalls = new double[hits.size()];
    Arrays.setAll(recalls, query -> truth.recall(query, hits.get(query).rows()));
    return new Grade(
        // Rounded, so that a sum of tenths that is exactly on a target does not fall short of it.
        Math.round(Arrays.stream(recalls).average().orElseThrow() * 1e12) / 1e12,
        Arrays.stream(recalls).filter(recall -> recall < POOR_RECALL).count()
            / (double) recalls.length,
        hits.stream().mapToLong(Hits::rawVectorsRead).average().orElseThrow());
  }
}
