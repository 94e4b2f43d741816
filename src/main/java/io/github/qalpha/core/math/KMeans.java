package io.github.qalpha.core.math;

import io.github.qalpha.core.math.NearestRows.Matches;
import java.util.Arrays;
import java.util.Random;

/** Lloyd's k-means, and the spherical variant that learns atoms (the paper's equations 5 and 6). */
public record KMeans(int iterations, Random random, Workers workers) {
  /** Iterations after which the error has all but stopped falling. */
  public static final int THOROUGH = 15;

  /** Exactly {@code k} centroids; some repeat if there are fewer distinct points. */
  public Matrix centroids(Matrix points, int k) {
    return refine(points, seeds(points, k), false);
  }

  /** Exactly {@code k} atoms, each of unit length unless all points are zero. */
  public Matrix atoms(Matrix points, int k) {
    return refine(points, seeds(points, k).directions(), true);
  }

  /** Residuals are noise-like: centroids that start as whole points would attract no other. */
  public Matrix residualCentroids(Matrix points, int k) {
    Matrix start = new KMeans(1, random, workers).atoms(points, k);
    for (int atom = 0; atom < k; atom++) {
      start.scale(atom, 1e-3f);
    }
    return refine(points, start, false);
  }

  private Matrix seeds(Matrix points, int k) {
    int[] distinct = Sampling.spread(points.rows(), k, random);
    int[] chosen = new int[k];
    Arrays.setAll(chosen, i -> distinct[i % distinct.length]);
    return points.select(chosen);
  }

  private Matrix refine(Matrix points, Matrix start, boolean spherical) {
    Matrix centers = start;
    int[] previous = {};
    for (int iteration = 0; iteration < iterations; iteration++) {
      NearestRows finder =
          spherical ? NearestRows.byInnerProduct(centers) : NearestRows.byDistance(centers);
      Matches matches = finder.find(points, workers);
      if (Arrays.equals(previous, matches.rows())) {
        break;
      }
      previous = matches.rows();
      centers = update(points, matches, centers.rows(), spherical);
    }
    return centers;
  }

  private Matrix update(Matrix points, Matches matches, int k, boolean spherical) {
    Matrix centers = Matrix.zeros(k, points.columns());
    int[] sizes = new int[k];
    for (int point = 0; point < points.rows(); point++) {
      centers.addScaled(matches.rows()[point], 1, points, point);
      sizes[matches.rows()[point]]++;
    }
    for (int center = 0; center < k; center++) {
      if (sizes[center] == 0 || (spherical && centers.squaredNorm(center) == 0)) {
        points.copyRow(poorlyFitted(points, matches, spherical), centers, center);
      } else {
        centers.scale(center, 1f / sizes[center]);
      }
    }
    return spherical ? centers.directions() : centers;
  }

  /** The worst of a few random points: a fresh start that duplicates and outliers rarely win. */
  private int poorlyFitted(Matrix points, Matches matches, boolean spherical) {
    int worst = 0;
    float worstError = Float.NEGATIVE_INFINITY;
    for (int draw = 0; draw < 16; draw++) {
      int point = random.nextInt(points.rows());
      float score = matches.scores()[point];
      float error = points.squaredNorm(point) - (spherical ? score * score : 2 * score);
      if (error > worstError) {
        worstError = error;
        worst = point;
      }
    }
    return worst;
  }
}
