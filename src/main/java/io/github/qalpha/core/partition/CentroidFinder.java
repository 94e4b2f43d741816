package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.KMeans;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.NearestRows.Matches;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Finds each vector's lists among very many. It groups the centroids and searches only the nearest
 * groups, so that a segment's build time grows with its size and hardly faster. Safe for many
 * threads.
 */
final class CentroidFinder {
  /** Groups of 96 miss the nearest centroid three times as often, for the same work. */
  private static final int SMALLEST_GROUP = 32;

  /**
   * Groups to search. The vectors that miss their nearest list are those that a query finds last,
   * so a few of them cost much.
   */
  static final int THOROUGH = 48;

  /** Learning centroids bears more misses. */
  static final int ROUGH = 16;

  /**
   * Beside stretched centroids, one that stays near the center is nearer to most vectors than their
   * own. With one zero vector in a hundred, its list took four in ten. So for a vector, none counts
   * as shorter than this share of its own squared length.
   */
  private static final float SHORTEST_STRETCHED = 0.5f;

  /** Centroids that each group is learned from. */
  private static final int SAMPLE_PER_GROUP = 12;

  private final int groupsSearched;
  private final float shortest;
  private final NearestRows centers;
  private final List<int[]> members = new ArrayList<>();
  private final List<NearestRows> groups = new ArrayList<>();
  private final IntFunction<float[]> centroids;

  /** Takes the centroids one at a time, so that it holds the only copy of them in floats. */
  CentroidFinder(int lists, IntFunction<float[]> centroids, boolean stretched, int groupsSearched) {
    this.shortest = stretched ? SHORTEST_STRETCHED : 0;
    this.centroids = centroids;
    this.groupsSearched = groupsSearched;
    // At the root, ranking the groups costs as much as searching them.
    int groupSize = Math.max(SMALLEST_GROUP, (int) Math.sqrt(lists / (double) groupsSearched));
    int count = lists > 3 * groupsSearched * groupSize / 2 ? lists / groupSize : 1;
    Random random = new Random(0);
    Matrix sample = rows(Sampling.spread(lists, count * SAMPLE_PER_GROUP, random));
    Matrix means =
        withCommonLength(new KMeans(6, random, Workers.SERIAL).centroids(sample, count), sample);
    NearestRows nearestMean = NearestRows.byDistance(means);
    int[] groupOfList = new int[lists];
    if (count > 1) {
      Workers.SERIAL.forEachChunk(
          lists,
          512,
          (from, to) ->
              System.arraycopy(
                  nearestMean.find(rows(IntStream.range(from, to).toArray()), 0).rows(),
                  0,
                  groupOfList,
                  from,
                  to - from));
    }
    Grouping grouping = Grouping.of(groupOfList, count);
    int[] inhabited =
        IntStream.range(0, count).filter(g -> grouping.members(g).length > 0).toArray();
    centers = NearestRows.byDistance(means.select(inhabited));
    for (int group : inhabited) {
      members.add(grouping.members(group));
      groups.add(NearestRows.byDistance(rows(members.getLast())));
    }
  }

  /** Makes each mean as long as the points that it draws, as {@link Clusters#stretch} explains. */
  private static Matrix withCommonLength(Matrix means, Matrix points) {
    Grouping drawn =
        Grouping.of(NearestRows.byDistance(means).find(points, 0).rows(), means.rows());
    for (int mean = 0; mean < means.rows(); mean++) {
      double squaredLength =
          Arrays.stream(drawn.members(mean))
              .mapToDouble(points::squaredNorm)
              .average()
              .orElse(means.squaredNorm(mean));
      means.normalize(mean);
      means.scale(mean, (float) Math.sqrt(squaredLength));
    }
    return means;
  }

  private Matrix rows(int[] lists) {
    return Matrix.of(Arrays.stream(lists).mapToObj(centroids).toList());
  }

  int[] find(Matrix vectors) {
    return find(vectors, 1);
  }

  /**
   * The lists of each vector, one vector after another. The first is the nearest. A further one is
   * near, and leaves a residual at right angles to the earlier ones, so that it serves the queries
   * that those fail: SOAR (Sun et al., 2023) with λ = 1.
   *
   * @param copies at most the number of lists
   */
  int[] find(Matrix vectors, int copies) {
    int searched = Math.min(groupsSearched, groups.size());
    Grouping visits = Grouping.of(centers.findSeveral(vectors, searched), groups.size());
    int[] lists = new int[vectors.rows() * copies];
    float[] floors = new float[vectors.rows()];
    for (int row = 0; row < floors.length; row++) {
      floors[row] = shortest * vectors.squaredNorm(row);
    }
    List<Matrix> residuals = new ArrayList<>();
    for (int copy = 0; copy < copies; copy++) {
      Matches best = new Matches(vectors.rows());
      Arrays.fill(best.scores(), Float.NEGATIVE_INFINITY);
      for (int group = 0; group < groups.size(); group++) {
        int[] visitors = visits.members(group);
        Arrays.setAll(visitors, i -> visitors[i] / searched);
        float[] theirFloors = new float[visitors.length];
        for (int i = 0; i < visitors.length; i++) {
          theirFloors[i] = floors[visitors[i]];
        }
        Matches found =
            copy == 0
                ? groups.get(group).find(vectors.select(visitors), theirFloors)
                : groups
                    .get(group)
                    .best(further(group, vectors, visitors, residuals, lists), theirFloors);
        for (int i = 0; i < visitors.length; i++) {
          if (found.scores()[i] > best.scores()[visitors[i]]) {
            best.scores()[visitors[i]] = found.scores()[i];
            best.rows()[visitors[i]] = members.get(group)[found.rows()[i]];
          }
        }
      }
      for (int row = 0; row < vectors.rows(); row++) {
        lists[row * copies + copy] = best.rows()[row];
      }
      if (copy + 1 < copies) {
        residuals.add(residualDirections(vectors, best.rows()));
      }
    }
    return lists;
  }

  private Matrix residualDirections(Matrix vectors, int[] lists) {
    Matrix directions = rows(lists);
    for (int row = 0; row < lists.length; row++) {
      directions.addScaled(row, -1, vectors, row);
      directions.normalize(row);
    }
    return directions;
  }

  /** What a group's lists are worth to each visitor, given those that it already has. */
  private Matrix further(
      int group, Matrix vectors, int[] visitors, List<Matrix> residuals, int[] lists) {
    FloatTiles tiles = groups.get(group).tiles();
    int padded = tiles.paddedCount();
    Matrix scores = vectors.select(visitors).dots(tiles, padded, Workers.SERIAL);
    for (int copy = 0; copy < residuals.size(); copy++) {
      Matrix along = residuals.get(copy).select(visitors).dots(tiles, padded, Workers.SERIAL);
      for (int i = 0; i < visitors.length; i++) {
        float own = vectors.dot(visitors[i], residuals.get(copy), visitors[i]);
        penalize(scores.values(), along.values(), i * padded, (i + 1) * padded, own);
        int taken =
            Arrays.binarySearch(
                members.get(group), lists[visitors[i] * (lists.length / vectors.rows()) + copy]);
        if (taken >= 0) {
          scores.set(i, taken, -Float.MAX_VALUE);
        }
      }
    }
    return scores;
  }

  private static void penalize(float[] scores, float[] along, int from, int to, float own) {
    for (int i = from; i < to; i++) {
      scores[i] -= (own - along[i]) * (own - along[i]) / 2;
    }
  }
}
