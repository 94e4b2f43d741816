package io.github.qalpha.harness;

import io.github.qalpha.input.Similarity;
import io.github.qalpha.output.Progress;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.util.VectorUtil;
import org.apache.lucene.util.hnsw.NeighborQueue;

/**
 * Grades hits against brute force. A hit is right if it is no farther than the true k-th neighbour,
 * so that a format loses nothing by choosing among duplicates. Of nested rows, any child of a right
 * parent is right.
 */
public final class ExactNeighbours {
  private final Workload workload;
  private final List<int[]> rows;
  private final double[] kthDistances;

  /** Takes each query's neighbours as {@link #rows} gave them. */
  public ExactNeighbours(Workload workload, List<int[]> rows) {
    this.workload = workload;
    this.rows = rows;
    kthDistances = new double[rows.size()];
    Arrays.fill(kthDistances, Double.NEGATIVE_INFINITY);
    for (int query = 0; query < rows.size(); query++) {
      for (int row : rows.get(query)) {
        kthDistances[query] = Math.max(kthDistances[query], distance(query, row));
      }
    }
  }

  public static ExactNeighbours find(
      Workload workload, int k, RowFilter filter, Progress progress) {
    float[][] queries = workload.queries().toArray(float[][]::new);
    NeighborQueue[] nearest = new NeighborQueue[queries.length];
    Arrays.setAll(nearest, query -> new NeighborQueue(k, false));
    List<float[]> base = workload.base();
    try (Progress.Step step = progress.start("Finding exact neighbours", base.size())) {
      for (int row = 0; row < base.size(); ) {
        int end = workload.endOfSiblings(row);
        int[] passing = IntStream.range(row, end).filter(filter::passes).toArray();
        if (passing.length > 0) {
          offerBest(workload, passing, queries, nearest);
        }
        row = end;
        step.advance();
      }
    }
    return new ExactNeighbours(workload, Stream.of(nearest).map(NeighborQueue::nodes).toList());
  }

  private static void offerBest(
      Workload workload, int[] siblings, float[][] queries, NeighborQueue[] nearest) {
    boolean euclidean = workload.similarity() == Similarity.EUCLIDEAN;
    float[][] vectors =
        IntStream.of(siblings).mapToObj(workload.base()::get).toArray(float[][]::new);
    for (int query = 0; query < queries.length; query++) {
      int best = 0;
      float closest = Float.NEGATIVE_INFINITY;
      for (int i = 0; i < vectors.length; i++) {
        // Not Lucene's score: 1 / (1 + distance) rounds small distances to ties.
        float closeness =
            euclidean
                ? -VectorUtil.squareDistance(queries[query], vectors[i])
                : VectorUtil.dotProduct(queries[query], vectors[i]);
        if (closeness > closest) {
          closest = closeness;
          best = i;
        }
      }
      nearest[query].insertWithOverflow(siblings[best], closest);
    }
  }

  /** Each query's true neighbours, in no order; fewer than k if no more pass the filter. */
  public List<int[]> rows() {
    return rows;
  }

  /** How many of one query's true neighbours were found. */
  int found(int query, int[] hits) {
    int[] wanted = rows.get(query);
    Set<Integer> parents =
        IntStream.of(wanted).mapToObj(workload::parent).collect(Collectors.toSet());
    IntPredicate isRight =
        row ->
            parents.contains(workload.parent(row)) || distance(query, row) <= kthDistances[query];
    return (int)
        IntStream.of(hits)
            .limit(wanted.length)
            .filter(isRight)
            .map(workload::parent)
            .distinct()
            .count();
  }

  /** Summed in a fixed order, unlike SIMD sums, so that equal vectors always tie. */
  private double distance(int query, int row) {
    boolean euclidean = workload.similarity() == Similarity.EUCLIDEAN;
    float[] target = workload.queries().get(query);
    float[] vector = workload.base().get(row);
    double sum = 0;
    for (int d = 0; d < vector.length; d++) {
      double difference = (double) target[d] - vector[d];
      sum += euclidean ? difference * difference : -(double) target[d] * vector[d];
    }
    return sum;
  }
}
