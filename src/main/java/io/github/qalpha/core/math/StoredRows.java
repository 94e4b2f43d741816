package io.github.qalpha.core.math;

import io.github.qalpha.core.kernel.ByteTiles;
import io.github.qalpha.core.kernel.Kernels;

/** Rows that every query is multiplied with, in full or in a quarter of the space. */
public sealed interface StoredRows {
  int rows();

  int columns();

  /** The inner product of {@code query} with each row, perhaps followed by padding. */
  float[] dots(float[] query);

  /** Adds {@code factor} times a row to the values at {@code offset}. */
  void addTo(int row, float factor, float[] target, int offset);

  long heapBytes();

  default Matrix toMatrix() {
    Matrix matrix = Matrix.zeros(rows(), columns());
    for (int row = 0; row < rows(); row++) {
      addTo(row, 1, matrix.values(), matrix.start(row));
    }
    return matrix;
  }

  /** The rows in the fewest bits that add at most {@code tolerance} to their squared error. */
  static StoredRows narrowest(Matrix exact, double tolerance) {
    for (int bits = 4; bits <= Byte.SIZE; bits++) {
      StoredRows rounded = Bytes.rounding(exact, bits);
      Matrix errors = rounded.toMatrix();
      for (int row = 0; row < exact.rows(); row++) {
        errors.addScaled(row, -1, exact, row);
      }
      if (errors.meanSquaredNorm() <= tolerance) {
        return rounded;
      }
    }
    return new Floats(exact);
  }

  /** Rows of floats. */
  record Floats(Matrix matrix) implements StoredRows {
    @Override
    public int rows() {
      return matrix.rows();
    }

    @Override
    public int columns() {
      return matrix.columns();
    }

    @Override
    public long heapBytes() {
      return Heap.OBJECT + matrix.heapBytes();
    }

    @Override
    public float[] dots(float[] query) {
      float[] dots = new float[rows()];
      for (int row = 0; row < dots.length; row++) {
        dots[row] = Kernels.BEST.dot(query, 0, matrix.values(), matrix.start(row), columns());
      }
      return dots;
    }

    @Override
    public void addTo(int row, float factor, float[] target, int offset) {
      Kernels.BEST.addScaled(factor, matrix.values(), matrix.start(row), target, offset, columns());
    }
  }

  /** Rows of signed bytes, each with its own scale. */
  record Bytes(float[] scales, ByteTiles tiles) implements StoredRows {
    public static Bytes rounding(Matrix matrix) {
      return rounding(matrix, Byte.SIZE);
    }

    public static Bytes rounding(Matrix matrix, int bits) {
      float[] scales = new float[matrix.rows()];
      byte[] bytes = new byte[matrix.values().length];
      for (int row = 0; row < scales.length; row++) {
        float largest = Magnitude.largest(matrix.row(row), 1e-30f);
        scales[row] = largest / (float) ((1 << (bits - 1)) - 1);
        for (int i = matrix.start(row); i < matrix.start(row + 1); i++) {
          bytes[i] = (byte) Math.round(matrix.values()[i] / scales[row]);
        }
      }
      return new Bytes(scales, ByteTiles.of(bytes, matrix.rows(), matrix.columns()));
    }

    @Override
    public int rows() {
      return scales.length;
    }

    @Override
    public int columns() {
      return tiles.depth();
    }

    @Override
    public long heapBytes() {
      return 2 * Heap.OBJECT + Heap.words(scales.length) + Heap.bytes(tiles.values().length);
    }

    @Override
    public float[] dots(float[] query) {
      float[] dots = new float[tiles.paddedCount()];
      Kernels.BEST.multiply(query, tiles, dots);
      for (int row = 0; row < scales.length; row++) {
        dots[row] *= scales[row];
      }
      return dots;
    }

    @Override
    public void addTo(int row, float factor, float[] target, int offset) {
      float scale = factor * scales[row];
      for (int d = 0; d < tiles.depth(); d++) {
        target[offset + d] += scale * tiles.get(row, d);
      }
    }
  }
}
