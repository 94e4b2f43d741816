package io.github.qalpha.core.partition;

import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.KMeans;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.NearestRows.Matches;
import io.github.qalpha.core.math.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Finds each vector's nearest centroid among very many. It clusters the centroids and searches only
 * the nearest clusters, so that a segment's build time grows with its size and hardly faster.
 */
final class CentroidFinder implements Function<Matrix, int[]> {
  private static final int CLUSTER_SIZE = 96;
  private static final int CLUSTERS_SEARCHED = 10;

  private final NearestRows centers;
  private final List<int[]> members = new ArrayList<>();
  private final List<NearestRows> clusters = new ArrayList<>();

  static Function<Matrix, int[]> of(Matrix centroids) {
    if (centroids.rows() > 3 * CLUSTERS_SEARCHED * CLUSTER_SIZE / 2) {
      return new CentroidFinder(centroids);
    }
    NearestRows all = NearestRows.byDistance(centroids);
    return vectors -> all.find(vectors, 0).rows();
  }

  private CentroidFinder(Matrix centroids) {
    int count = centroids.rows() / CLUSTER_SIZE;
    Matrix means = new KMeans(6, new Random(0), Workers.SERIAL).centroids(centroids, count);
    Grouping grouping = Grouping.of(NearestRows.byDistance(means).find(centroids, 0).rows(), count);
    int[] inhabited =
        IntStream.range(0, count).filter(c -> grouping.members(c).length > 0).toArray();
    centers = NearestRows.byDistance(means.select(inhabited));
    for (int cluster : inhabited) {
      members.add(grouping.members(cluster));
      clusters.add(NearestRows.byDistance(centroids.select(grouping.members(cluster))));
    }
  }

  @Override
  public int[] apply(Matrix vectors) {
    int searched = Math.min(CLUSTERS_SEARCHED, clusters.size());
    Grouping visits = Grouping.of(centers.findSeveral(vectors, searched), clusters.size());
    Matches best = new Matches(vectors.rows());
    Arrays.fill(best.scores(), Float.NEGATIVE_INFINITY);
    for (int cluster = 0; cluster < clusters.size(); cluster++) {
      int[] visitors = visits.members(cluster);
      Arrays.setAll(visitors, i -> visitors[i] / searched);
      Matches found = clusters.get(cluster).find(vectors.select(visitors), 0);
      for (int i = 0; i < visitors.length; i++) {
        if (found.scores()[i] > best.scores()[visitors[i]]) {
          best.scores()[visitors[i]] = found.scores()[i];
          best.rows()[visitors[i]] = members.get(cluster)[found.rows()[i]];
        }
      }
    }
    return best.rows();
  }
}
