package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import java.io.IOException;
import java.nio.ByteBuffer;

/** TEXMEX's {@code .fvecs} and {@code .bvecs}: each row is its length, then its values. */
final class VecsMatrix implements Matrix {
  private final BinaryFile file;
  private final ElementType type;
  private final int dimensions;
  private final int rowBytes;

  VecsMatrix(BinaryFile file, ElementType type) throws IOException {
    if (file.size() < Integer.BYTES) {
      throw Fault.truncated().at(0);
    }
    this.file = file;
    this.type = type;
    dimensions = file.read(0, Integer.BYTES).getInt();
    Limits.checkShape(1, dimensions);
    rowBytes = Integer.BYTES + dimensions * type.bytes;

    // A row of another length shifts all later ones, so the last shows it without a full read.
    long lastRow = (file.size() - Integer.BYTES) / rowBytes;
    if (declaredDimensions(lastRow) != dimensions) {
      throw firstRowOfOtherLength(lastRow);
    }
    if (file.size() % rowBytes != 0) {
      throw Fault.truncated().at(rows());
    }
  }

  @Override
  public long rows() {
    return file.size() / rowBytes;
  }

  @Override
  public int dimensions() {
    return dimensions;
  }

  @Override
  public int blockRows() {
    return BinaryFile.BLOCK_BYTES / rowBytes;
  }

  @Override
  public float[][] read(long firstRow, int count) throws IOException {
    ByteBuffer buffer = file.read(firstRow * rowBytes, count * rowBytes);
    float[][] block = new float[count][];
    for (int i = 0; i < count; i++) {
      if (buffer.getInt() != dimensions) {
        throw firstRowOfOtherLength(firstRow + i);
      }
      block[i] = type.next(buffer, dimensions);
    }
    return block;
  }

  private int declaredDimensions(long row) throws IOException {
    return file.read(row * rowBytes, Integer.BYTES).getInt();
  }

  private Fault firstRowOfOtherLength(long knownBadRow) throws IOException {
    long row = 1;
    while (row < knownBadRow && declaredDimensions(row) == dimensions) {
      row++;
    }
    return Fault.of(
            "it declares %d dimensions, but the rows before it have %d; all rows need the same",
            declaredDimensions(row), dimensions)
        .at(row);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
