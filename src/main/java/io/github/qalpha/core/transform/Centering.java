package io.github.qalpha.core.transform;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.SafeDot;
import java.util.Arrays;

/**
 * Moves vectors to the origin and scales them to about unit length, in doubles. After it, float
 * arithmetic neither cancels nor overflows, whatever the data's position and units.
 */
public record Centering(Metric metric, float[] center, double scale) {
  /** Far beyond any inlier, yet its square summed over a vector is still a finite float. */
  private static final float LIMIT = 1e9f;

  /**
   * Centers on the sample's mean, outliers aside.
   *
   * @param move false to scale only, as the paper's algorithms expect
   */
  public static Centering of(Matrix sample, Metric metric, boolean move) {
    double[] factors = new double[sample.rows()];
    Arrays.setAll(
        factors, row -> prefactor(metric, sample.values(), sample.start(row), sample.columns()));
    float[] center = move ? medians(sample, factors) : new float[sample.columns()];
    double[] distances = distances(sample, factors, center);
    double farthest = outlierDistance(distances);
    double[] sum = new double[center.length];
    double squares = 0;
    int inliers = 0;
    for (int row = 0; row < sample.rows(); row++) {
      if (distances[row] <= farthest) {
        inliers++;
        squares += distances[row] * distances[row];
        for (int d = 0; d < sum.length; d++) {
          sum[d] += sample.get(row, d) * factors[row];
        }
      }
    }
    for (int d = 0; move && d < sum.length; d++) {
      center[d] = (float) (sum[d] / inliers);
    }
    return new Centering(metric, center, squares > 0 ? Math.sqrt(squares / inliers) : 1);
  }

  /** The distance from the center beyond which a vector would distort training. */
  public static double outlierDistance(double[] distances) {
    double[] apart = Arrays.stream(distances).filter(distance -> distance > 0).sorted().toArray();
    return apart.length == 0 ? 0 : 6 * apart[(int) (0.9 * apart.length)];
  }

  private static float[] medians(Matrix sample, double[] factors) {
    float[] medians = new float[sample.columns()];
    float[] column = new float[Math.min(sample.rows(), 63)];
    for (int d = 0; d < medians.length; d++) {
      for (int i = 0; i < column.length; i++) {
        int row = i * sample.rows() / column.length;
        column[i] = (float) (sample.get(row, d) * factors[row]);
      }
      Arrays.sort(column);
      medians[d] = column[column.length / 2];
    }
    return medians;
  }

  private static double[] distances(Matrix sample, double[] factors, float[] center) {
    double[] distances = new double[sample.rows()];
    for (int row = 0; row < distances.length; row++) {
      double squares = 0;
      for (int d = 0; d < center.length; d++) {
        double difference = sample.get(row, d) * factors[row] - center[d];
        squares += difference * difference;
      }
      distances[row] = Math.sqrt(squares);
    }
    return distances;
  }

  private static double prefactor(Metric metric, float[] values, int start, int length) {
    return metric == Metric.COSINE ? inverseLength(values, start, length) : 1;
  }

  private static double inverseLength(float[] values, int start, int length) {
    double squares = SafeDot.of(values, values, start, length);
    return squares > 0 ? 1 / Math.sqrt(squares) : 0;
  }

  public int dimensions() {
    return center.length;
  }

  /** Centers the rows in place. */
  public Matrix apply(Matrix vectors) {
    float[] values = vectors.values();
    double shrink = 1 / scale;
    for (int row = 0; row < vectors.rows(); row++) {
      int start = vectors.start(row);
      double factor = prefactor(metric, values, start, center.length);
      for (int d = 0; d < center.length; d++) {
        values[start + d] = (float) ((values[start + d] * factor - center[d]) * shrink);
      }
      if (vectors.squaredNorm(row) > LIMIT * LIMIT) {
        for (int i = start; i < start + center.length; i++) {
          values[i] = Math.clamp(values[i], -LIMIT, LIMIT);
        }
      }
    }
    return vectors;
  }

  /** A query, ready to compare with centered vectors. An inner product needs only its direction. */
  public float[] query(float[] query) {
    if (metric != Metric.INNER_PRODUCT) {
      return apply(new Matrix(1, query.length, query.clone())).values();
    }
    double factor = inverseLength(query, 0, query.length);
    float[] direction = new float[query.length];
    for (int d = 0; d < query.length; d++) {
      direction[d] = (float) (query[d] * factor);
    }
    return direction;
  }

  /** Takes a centered vector back, in place. */
  public float[] undo(float[] vector) {
    for (int d = 0; d < vector.length; d++) {
      vector[d] =
          (float) Math.clamp(vector[d] * scale + center[d], -Float.MAX_VALUE, Float.MAX_VALUE);
    }
    return vector;
  }

  /** Where the user's origin lies among centered vectors. */
  public float[] origin() {
    return apply(Matrix.zeros(1, center.length)).values();
  }
}
