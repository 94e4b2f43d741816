package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Rows;
import java.io.IOException;
import java.nio.ByteOrder;
import org.apache.lucene.store.IndexInput;

/** Where a matrix of fixed-size values lies in a file, and how they are stored. */
record DenseLayout(
    ElementType type,
    ByteOrder byteOrder,
    boolean fortranOrder,
    long rows,
    long dimensions,
    long start) {
  /** Row after row, little-endian. */
  DenseLayout(ElementType type, long rows, long dimensions, long start) {
    this(type, ByteOrder.LITTLE_ENDIAN, false, rows, dimensions, start);
  }

  int rowBytes() {
    return (int) dimensions * type.bytes;
  }

  /** The rows in a file, whose values must end exactly at {@code end}. */
  Rows in(IndexInput file, long end) throws Fault {
    checkEnd(Math.min(end, file.length()));
    return new Matrix(rows, row -> read(file, row));
  }

  void checkEnd(long end) throws Fault {
    Limits.checkShape(rows, dimensions);
    long values = Math.max(0, end - start) / type.bytes;
    if (values / dimensions < rows) {
      long wholeRows =
          fortranOrder
              ? (values / rows == dimensions - 1 ? values % rows : 0)
              : values / dimensions;
      throw Fault.truncated().at(wholeRows);
    }
    if (end - start > rows * rowBytes()) {
      throw new Fault(
              "data goes on after the last row that the header declares; save one array per file")
          .at(rows);
    }
  }

  private float[] read(IndexInput file, long row) throws IOException {
    byte[] bytes = new byte[rowBytes()];
    // In Fortran order, each value of a row lies in another part of the file.
    int piece = fortranOrder ? type.bytes : bytes.length;
    for (int at = 0; at < bytes.length; at += piece) {
      file.seek(start + at * rows + row * piece);
      file.readBytes(bytes, at, piece);
    }
    return type.decode(bytes, byteOrder);
  }
}
