package io.github.qalpha.core.transform;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.Orthogonal;
import io.github.qalpha.core.math.RowSampler;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.math.Workers;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Truncated PCA in a random basis: it spends a code's bits on the directions that the data fills,
 * evenly. It looks at the steps between near vectors as well as at the vectors, since a few axes
 * can explain nearly all the variance of separate clusters and none of what is inside them.
 *
 * @param basisBits what each entry of the basis is rounded to
 */
public record LeadingAxes(int basisBits, Random random, Workers workers) {
  private static final int ANCHORS = 128;
  private static final int SAMPLE_FLOATS = 3 << 20;

  public Rotation learn(RowSampler vectors, int axes) {
    int affordable =
        Math.min(Math.clamp(vectors.rows() / 6, 2048, 8192), SAMPLE_FLOATS / vectors.columns());
    Matrix sample = vectors.draw(Math.max(4 * axes, affordable));
    Matrix mixed = steps(sample);
    for (int row = 0; row < sample.rows(); row += 4) {
      sample.copyRow(row, mixed, row);
      mixed.normalize(row);
    }
    Orthogonal orthogonal = new Orthogonal(random, workers);
    Matrix leading = orthogonal.principalAxes(mixed, axes, 3);
    Matrix basis = orthogonal.random(axes, axes).dots(leading.transposed(), workers);
    return new Rotation.Dense(StoredRows.Bytes.rounding(basis, basisBits));
  }

  /**
   * The rotation, if {@code bits} on its axes would score the vectors more precisely than {@code
   * fullBits} on all dimensions.
   */
  public Optional<Rotation> ifBetter(RowSampler vectors, int axes, int bits, int fullBits) {
    int dimensions = vectors.columns();
    if (8 * axes > 7 * dimensions || vectors.rows() < 4 * axes) {
      return Optional.empty();
    }
    Matrix trial = vectors.draw(512);
    Matrix steps = steps(trial);
    if (effectiveDimensions(steps) > 0.8 * dimensions) {
      return Optional.empty();
    }
    Rotation rotation = learn(vectors, axes);
    double kept = Math.min(keptShare(rotation, steps), keptShare(rotation, trial.directions()));
    // An error disturbs a score as far as queries point its way; dropped axes are not even.
    double noise =
        kept * kept * errorShare(bits / (double) axes) / axes
            + 2 * Math.pow(1 - kept, 2) / (dimensions - axes);
    return noise < errorShare(fullBits / (double) dimensions) / dimensions
        ? Optional.of(rotation)
        : Optional.empty();
  }

  /** What 4-bit atoms leave of Gaussian data, to within a tenth, at up to 4 bits a dimension. */
  private static double errorShare(double bitsPerDimension) {
    return Math.pow(2, -1.6 * bitsPerDimension);
  }

  /** The direction from each vector's nearest anchor, a sampled vector, to it. */
  private Matrix steps(Matrix sample) {
    int count = Math.clamp(sample.rows() / 8, 1, ANCHORS);
    Matrix anchors =
        sample.select(IntStream.range(0, count).map(i -> i * (sample.rows() / count)).toArray());
    int[] nearest = NearestRows.byDistance(anchors).find(sample, workers).rows();
    Matrix steps = sample.copy();
    for (int row = 0; row < steps.rows(); row++) {
      steps.addScaled(row, -1, anchors, nearest[row]);
      steps.normalize(row);
    }
    return steps;
  }

  /** Random unit vectors in n dimensions have a mean squared inner product of 1/n. */
  private static double effectiveDimensions(Matrix directions) {
    double squares = 0;
    for (int row = 0; row < directions.rows(); row++) {
      for (int ahead = 1; ahead <= 4; ahead++) {
        squares += Math.pow(directions.dot(row, directions, (row + ahead) % directions.rows()), 2);
      }
    }
    return 4 * directions.rows() / squares;
  }

  private static double keptShare(Rotation rotation, Matrix vectors) {
    return rotation.forBatches().apply(vectors).meanSquaredNorm() / vectors.meanSquaredNorm();
  }
}
