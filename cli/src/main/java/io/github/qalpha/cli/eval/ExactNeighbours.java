package io.github.qalpha.cli.eval;

import io.github.qalpha.cli.console.Progress;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.util.VectorUtil;
import org.apache.lucene.util.hnsw.NeighborQueue;

/**
 * Grades hits against brute force. A hit is right if it is no farther than the true k-th neighbour,
 * so that a format loses nothing by choosing among duplicates.
 */
final class ExactNeighbours {
  private final List<float[]> base;
  private final List<float[]> queries;
  private final boolean euclidean;
  private final int k;
  private final double[] kthDistances;

  /** Ranks by Euclidean distance, or else by inner product. */
  ExactNeighbours(
      List<float[]> base, List<float[]> queries, boolean euclidean, int k, Progress progress) {
    this.base = base;
    this.queries = queries;
    this.euclidean = euclidean;
    this.k = k;
    NeighborQueue[] nearest = scan(progress);
    kthDistances = new double[queries.size()];
    Arrays.fill(kthDistances, Double.NEGATIVE_INFINITY);
    for (int query = 0; query < nearest.length; query++) {
      for (int id : nearest[query].nodes()) {
        kthDistances[query] = Math.max(kthDistances[query], distance(query, id));
      }
    }
  }

  private NeighborQueue[] scan(Progress progress) {
    NeighborQueue[] nearest = new NeighborQueue[queries.size()];
    Arrays.setAll(nearest, query -> new NeighborQueue(k, false));
    try (Progress.Step step = progress.start("Finding exact neighbours", base.size())) {
      for (int id = 0; id < base.size(); id++) {
        float[] vector = base.get(id);
        for (int query = 0; query < nearest.length; query++) {
          nearest[query].insertWithOverflow(id, closeness(queries.get(query), vector));
        }
        step.advance();
      }
    }
    return nearest;
  }

  /** Not Lucene's score: 1 / (1 + distance) rounds small distances to ties. */
  private float closeness(float[] query, float[] vector) {
    return euclidean
        ? -VectorUtil.squareDistance(query, vector)
        : VectorUtil.dotProduct(query, vector);
  }

  /** Summed in a fixed order, unlike SIMD sums, so that equal vectors always tie. */
  private double distance(int query, int id) {
    float[] target = queries.get(query);
    float[] vector = base.get(id);
    double sum = 0;
    for (int d = 0; d < vector.length; d++) {
      double difference = (double) target[d] - vector[d];
      sum += euclidean ? difference * difference : -(double) target[d] * vector[d];
    }
    return sum;
  }

  /** The share of true neighbours found, given the ids returned for each query. */
  double recall(List<int[]> hits) {
    long right = 0;
    for (int query = 0; query < queries.size(); query++) {
      for (int id : Arrays.stream(hits.get(query)).limit(k).distinct().toArray()) {
        if (distance(query, id) <= kthDistances[query]) {
          right++;
        }
      }
    }
    return right / ((double) k * queries.size());
  }
}
