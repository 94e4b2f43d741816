package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;

/** An array of fixed-size values with one vector per row, in C or Fortran order. */
final class DenseMatrix implements Matrix {
  /** Fortran order takes a read per dimension, so its blocks are long. */
  private static final int FORTRAN_BLOCK_VALUES = 1 << 20;

  private final BinaryFile file;
  private final DenseLayout layout;

  /** The values must end at {@code end}. */
  DenseMatrix(BinaryFile file, DenseLayout layout, long end) throws Fault {
    layout.checkEnd(Math.min(end, file.size()));
    this.file = file;
    this.layout = layout;
  }

  @Override
  public long rows() {
    return layout.rows();
  }

  @Override
  public int dimensions() {
    return layout.dimensions();
  }

  @Override
  public int blockRows() {
    return layout.fortranOrder()
        ? FORTRAN_BLOCK_VALUES / dimensions()
        : BinaryFile.BLOCK_BYTES / layout.rowBytes();
  }

  @Override
  public float[][] read(long firstRow, int count) throws IOException {
    return layout.fortranOrder() ? readByColumn(firstRow, count) : readByRow(firstRow, count);
  }

  private float[][] readByRow(long firstRow, int count) throws IOException {
    ByteBuffer buffer = values(firstRow * dimensions(), count * dimensions());
    float[][] block = new float[count][];
    for (int i = 0; i < count; i++) {
      block[i] = layout.type().next(buffer, dimensions());
    }
    return block;
  }

  private float[][] readByColumn(long firstRow, int count) throws IOException {
    float[][] block = new float[count][dimensions()];
    for (int d = 0; d < dimensions(); d++) {
      ByteBuffer column = values(d * rows() + firstRow, count);
      for (float[] row : block) {
        row[d] = layout.type().next(column);
      }
    }
    return block;
  }

  private ByteBuffer values(long first, int count) throws IOException {
    int bytes = layout.type().bytes;
    return file.read(layout.dataStart() + first * bytes, count * bytes).order(layout.byteOrder());
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
