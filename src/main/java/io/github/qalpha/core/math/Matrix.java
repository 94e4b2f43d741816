package io.github.qalpha.core.math;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.kernel.Kernels;
import java.util.Arrays;
import java.util.List;

/** Rows of floats in one array. */
public record Matrix(int rows, int columns, float[] values) {

  public static Matrix zeros(int rows, int columns) {
    return new Matrix(rows, columns, new float[Math.multiplyExact(rows, columns)]);
  }

  public static Matrix identity(int size) {
    Matrix matrix = zeros(size, size);
    for (int i = 0; i < size; i++) {
      matrix.set(i, i, 1);
    }
    return matrix;
  }

  public static Matrix of(List<float[]> rows) {
    Matrix matrix = zeros(rows.size(), rows.get(0).length);
    for (int row = 0; row < matrix.rows; row++) {
      matrix.setRow(row, rows.get(row));
    }
    return matrix;
  }

  /** Where a row begins in {@link #values}. */
  public int start(int row) {
    return row * columns;
  }

  public float get(int row, int column) {
    return values[start(row) + column];
  }

  public void set(int row, int column, float value) {
    values[start(row) + column] = value;
  }

  public float[] row(int row) {
    return Arrays.copyOfRange(values, start(row), start(row + 1));
  }

  public void setRow(int row, float[] vector) {
    System.arraycopy(vector, 0, values, start(row), columns);
  }

  public void copyRow(int row, Matrix target, int targetRow) {
    System.arraycopy(values, start(row), target.values, target.start(targetRow), columns);
  }

  /** A copy of some consecutive rows. */
  public Matrix rows(int from, int to) {
    return new Matrix(to - from, columns, Arrays.copyOfRange(values, start(from), start(to)));
  }

  /** A copy of the given rows. */
  public Matrix select(int[] chosen) {
    Matrix selection = zeros(chosen.length, columns);
    for (int i = 0; i < chosen.length; i++) {
      copyRow(chosen[i], selection, i);
    }
    return selection;
  }

  /** A copy of some consecutive columns. */
  public Matrix columns(int from, int to) {
    Matrix part = zeros(rows, to - from);
    for (int row = 0; row < rows; row++) {
      System.arraycopy(values, start(row) + from, part.values, part.start(row), to - from);
    }
    return part;
  }

  public Matrix copy() {
    return rows(0, rows);
  }

  public Matrix transposed() {
    Matrix flipped = zeros(columns, rows);
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        flipped.set(column, row, get(row, column));
      }
    }
    return flipped;
  }

  public float dot(int row, Matrix other, int otherRow) {
    return Kernels.BEST.dot(values, start(row), other.values, other.start(otherRow), columns);
  }

  public float squaredNorm(int row) {
    return dot(row, this, row);
  }

  public double meanSquaredNorm() {
    double total = 0;
    for (int row = 0; row < rows; row++) {
      total += squaredNorm(row);
    }
    return total / rows;
  }

  /** Adds {@code factor} times a row of {@code other} to a row of this. */
  public void addScaled(int row, float factor, Matrix other, int otherRow) {
    Kernels.BEST.addScaled(
        factor, other.values, other.start(otherRow), values, start(row), columns);
  }

  public void scale(int row, float factor) {
    for (int i = start(row); i < start(row + 1); i++) {
      values[i] *= factor;
    }
  }

  /** Gives a row unit length, unless it has next to none, and returns the length that it had. */
  public float normalize(int row) {
    float length = (float) Math.sqrt(squaredNorm(row));
    if (length > 1e-18f) {
      scale(row, 1 / length);
    }
    return length;
  }

  /** A copy whose rows have unit length. */
  public Matrix directions() {
    Matrix directions = copy();
    for (int row = 0; row < rows; row++) {
      directions.normalize(row);
    }
    return directions;
  }

  public FloatTiles tiles() {
    return FloatTiles.of(values, rows, columns);
  }

  /** The inner product of each row of this with each row of {@code other}. */
  public Matrix dots(Matrix other, Workers workers) {
    return dots(other.tiles(), other.rows, workers);
  }

  /** The inner product of each row of this with each of the first {@code count} tiled vectors. */
  public Matrix dots(FloatTiles tiles, int count, Workers workers) {
    Matrix padded = zeros(rows, tiles.paddedCount());
    workers.forEachChunk(
        rows,
        11 * Kernels.ROWS,
        (from, to) ->
            Kernels.BEST.multiply(
                values, start(from), columns, to - from, tiles, padded.values, padded.start(from)));
    return count == padded.columns ? padded : padded.columns(0, count);
  }

  public long heapBytes() {
    return Heap.OBJECT + Heap.words(values.length);
  }
}
