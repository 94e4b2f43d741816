package io.github.qalpha.core.partition;

import io.github.qalpha.core.math.Matrix;

/**
 * What k-means found.
 *
 * @param spreads each cluster's root mean square distance from its centroid
 * @param variance the mean squared distance of a vector from its centroid
 */
record Clusters(Matrix centroids, float[] spreads, double variance) {
  /** The share of a list's own variance that rounding its centroid may add. */
  private static final double TOLERATED_ROUNDING = 0.01;

  double roundingTolerance() {
    return TOLERATED_ROUNDING * variance;
  }

  /**
   * What makes a centroid as long as its vectors. A wide cluster has a short mean, which is near to
   * every query although its vectors are not. Stretched, the centroids of unit vectors rank by
   * cosine.
   */
  float stretch(int list) {
    double squaredLength = centroids.squaredNorm(list);
    return squaredLength > 1e-20
        ? (float) Math.sqrt(1 + (double) spreads[list] * spreads[list] / squaredLength)
        : 1;
  }

  float[] stretched(int list) {
    Matrix centroid = centroids.rows(list, list + 1);
    centroid.scale(0, stretch(list));
    return centroid.values();
  }
}
