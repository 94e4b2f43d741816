package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import java.nio.ByteOrder;

/** Where a matrix of fixed-size values lies in a file, and how they are stored. */
record DenseLayout(
    ElementType type,
    ByteOrder byteOrder,
    boolean fortranOrder,
    long rows,
    int dimensions,
    long dataStart) {

  /** Row after row, little-endian. */
  static DenseLayout plain(ElementType type, long rows, long dimensions, long dataStart)
      throws Fault {
    Limits.checkShape(rows, dimensions);
    return new DenseLayout(type, ByteOrder.LITTLE_ENDIAN, false, rows, (int) dimensions, dataStart);
  }

  int rowBytes() {
    return dimensions * type.bytes;
  }

  /** Checks that the values end exactly there. */
  void checkEnd(long end) throws Fault {
    long dataBytes = end - dataStart;
    if (dataBytes / rowBytes() < rows) {
      throw Fault.of(
              "the file ends before this row does, though its header declares %d rows; copy or export it again",
              rows)
          .at(firstIncompleteRow(Math.max(0, dataBytes) / type.bytes));
    }
    if (dataBytes > rows * rowBytes()) {
      throw new Fault(
              "data goes on after the last row that the header declares; save one array per file")
          .at(rows);
    }
  }

  private long firstIncompleteRow(long values) {
    if (!fortranOrder) {
      return values / dimensions;
    }
    return values / rows == dimensions - 1 ? values % rows : 0;
  }
}
