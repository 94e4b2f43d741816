package io.github.qalpha.core.transform;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.Orthogonal;
import io.github.qalpha.core.math.Workers;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Truncated PCA. It looks at the steps between near vectors as well as at the vectors, since a few
 * axes can explain nearly all the variance of separate clusters and none of what is inside them.
 */
public record LeadingAxes(Random random, Workers workers) {
  private static final int ANCHORS = 128;

  /** So many axes, strongest first. Overwrites the sample. */
  public Matrix learn(Matrix sample, int axes) {
    int count = Math.clamp(sample.rows() / 8, 1, ANCHORS);
    Matrix anchors =
        sample.select(IntStream.range(0, count).map(i -> i * (sample.rows() / count)).toArray());
    int[] nearest = NearestRows.byDistance(anchors).find(sample, workers).rows();
    for (int row = 0; row < sample.rows(); row++) {
      if (row % 4 != 0) {
        sample.addScaled(row, -1, anchors, nearest[row]);
      }
      sample.normalize(row);
    }
    return new Orthogonal(random, workers).principalAxes(sample, axes, 3);
  }
}
