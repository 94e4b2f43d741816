package io.github.qalpha.core.math;

import io.github.qalpha.core.kernel.FloatTiles;
import java.util.Random;

/** Makes matrices whose rows are orthonormal. */
public record Orthogonal(Random random, Workers workers) {

  public Matrix random(int rows, int columns) {
    Matrix matrix = Matrix.zeros(rows, columns);
    orthonormalize(matrix);
    return matrix;
  }

  /** The {@code count} directions of most energy, strongest first, by orthogonal iteration. */
  public Matrix principalAxes(Matrix points, int count, int iterations) {
    // The scatter matrix has the same axes; it is smaller, and each pass over it counts double.
    Matrix summary = points.rows() > points.columns() ? scatter(points) : points;
    FloatTiles components = summary.transposed().tiles();
    Matrix axes = Matrix.zeros(count, points.columns());
    // Points make a better start than noise: they already lean towards the strong directions.
    for (int axis = 0; axis < Math.min(count, points.rows()); axis++) {
      points.copyRow(axis, axes, axis);
    }
    orthonormalize(axes);
    for (int iteration = 0; iteration < iterations; iteration++) {
      axes = summary.dots(axes, workers).transposed().dots(components, points.columns(), workers);
      orthonormalize(axes);
    }
    return axes;
  }

  private Matrix scatter(Matrix points) {
    Matrix transposed = points.transposed();
    return transposed.dots(transposed, workers);
  }

  /** The rotation nearest to a square matrix: its polar factor, by Newton-Schulz iteration. */
  public Matrix nearestTo(Matrix square) {
    int size = square.rows();
    Matrix factor = square.copy();
    Matrix asOneRow = new Matrix(1, size * size, factor.values());
    asOneRow.normalize(0);
    for (int iteration = 0; iteration < 36; iteration++) {
      // Long steps raise small singular values quickly; short ones then settle them all at 1.
      boolean settling = iteration >= 28;
      Matrix step = factor.dots(factor, workers);
      for (int row = 0; row < size; row++) {
        step.scale(row, settling ? -0.5f : -1f);
        step.set(row, row, step.get(row, row) + (settling ? 1.5f : 2f));
      }
      factor = step.dots(factor.transposed(), workers);
    }
    orthonormalize(factor);
    return factor;
  }

  /** Gram-Schmidt, in place. A row that adds nothing new is replaced by a random one. */
  private void orthonormalize(Matrix matrix) {
    workers.inOrder(
        matrix.rows(),
        row -> {
          matrix.normalize(row);
          while (removeEarlierRows(matrix, row) < 1e-5f) {
            for (int column = 0; column < matrix.columns(); column++) {
              matrix.set(row, column, (float) random.nextGaussian());
            }
          }
          // Once more, for what rounding left behind.
          removeEarlierRows(matrix, row);
        });
  }

  private static float removeEarlierRows(Matrix matrix, int row) {
    for (int earlier = 0; earlier < row; earlier++) {
      matrix.addScaled(row, -matrix.dot(row, matrix, earlier), matrix, earlier);
    }
    return matrix.normalize(row);
  }
}
