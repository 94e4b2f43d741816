package io.github.qalpha.cli.input;

import java.io.IOException;
import java.nio.ByteBuffer;

/** A NumPy {@code .npy} array with one vector per row, in C or Fortran order. */
final class NpyMatrix implements Matrix {
  /** Fortran order takes a read per dimension, so its blocks are long. */
  private static final int FORTRAN_BLOCK_VALUES = 1 << 20;

  private final BinaryFile file;
  private final NpyHeader header;
  private final int rowBytes;

  NpyMatrix(BinaryFile file) throws IOException {
    this.file = file;
    header = NpyHeader.read(file);
    rowBytes = header.dimensions() * header.type().bytes;

    long dataBytes = file.size() - header.dataStart();
    if (dataBytes / rowBytes < header.rows()) {
      throw new InvalidInputException(
          file.path(),
          firstIncompleteRow(dataBytes / header.type().bytes),
          "the file ends before this row does, though its header declares %s rows; copy or export it again"
              .formatted(header.rows()));
    }
    if (dataBytes > header.rows() * rowBytes) {
      throw new InvalidInputException(
          file.path(),
          header.rows(),
          "data goes on after the last row that the header declares; save one array per file");
    }
  }

  private long firstIncompleteRow(long values) {
    if (!header.fortranOrder()) {
      return values / dimensions();
    }
    return values / rows() == dimensions() - 1 ? values % rows() : 0;
  }

  @Override
  public long rows() {
    return header.rows();
  }

  @Override
  public int dimensions() {
    return header.dimensions();
  }

  @Override
  public int blockRows() {
    return header.fortranOrder()
        ? FORTRAN_BLOCK_VALUES / dimensions()
        : BinaryFile.BLOCK_BYTES / rowBytes;
  }

  @Override
  public float[][] read(long firstRow, int count) throws IOException {
    return header.fortranOrder() ? readByColumn(firstRow, count) : readByRow(firstRow, count);
  }

  private float[][] readByRow(long firstRow, int count) throws IOException {
    ByteBuffer buffer = values(firstRow * dimensions(), count * dimensions());
    float[][] block = new float[count][];
    for (int i = 0; i < count; i++) {
      block[i] = header.type().next(buffer, dimensions());
    }
    return block;
  }

  private float[][] readByColumn(long firstRow, int count) throws IOException {
    float[][] block = new float[count][dimensions()];
    for (int d = 0; d < dimensions(); d++) {
      ByteBuffer column = values(d * rows() + firstRow, count);
      for (float[] row : block) {
        row[d] = header.type().next(column);
      }
    }
    return block;
  }

  private ByteBuffer values(long first, int count) throws IOException {
    int bytes = header.type().bytes;
    return file.read(header.dataStart() + first * bytes, count * bytes).order(header.byteOrder());
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
