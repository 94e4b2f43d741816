package io.github.qalpha.bench.data;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.lucene.search.TopKnnCollector;
import org.apache.lucene.util.VectorUtil;

/** Exact Euclidean neighbours. */
public final class BruteForce {
  private BruteForce() {}

  /** For each query, the {@code k} nearest rows among those that pass, nearest first. */
  public static List<int[]> nearest(
      List<float[]> base, List<float[]> queries, int k, IntPredicate passes) {
    List<TopKnnCollector> best =
        queries.stream().map(query -> new TopKnnCollector(k, Integer.MAX_VALUE)).toList();
    for (int row = 0; row < base.size(); row++) {
      if (passes.test(row)) {
        float[] vector = base.get(row);
        for (int q = 0; q < queries.size(); q++) {
          best.get(q).collect(row, -VectorUtil.squareDistance(queries.get(q), vector));
        }
      }
    }
    return best.stream()
        .map(top -> Arrays.stream(top.topDocs().scoreDocs).mapToInt(hit -> hit.doc).toArray())
        .toList();
  }

  /** The share of each query's first {@code wanted} true neighbours among its first {@code r}. */
  public static double recall(List<int[]> truth, List<int[]> found, int wanted, int r) {
    long hits = 0;
    for (int q = 0; q < found.size(); q++) {
      int[] returned = Arrays.stream(found.get(q)).limit(r).sorted().toArray();
      hits +=
          Arrays.stream(truth.get(q))
              .limit(wanted)
              .filter(row -> Arrays.binarySearch(returned, row) >= 0)
              .count();
    }
    return hits / (double) (wanted * found.size());
  }
}
