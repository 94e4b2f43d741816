package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Source;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Path;
import org.apache.lucene.util.IOFunction;

/** The formats that hold one array and at most a short header. */
public final class ArrayFiles {
  /** The rows and the dimensions, in the formats of big-ann-benchmarks. */
  private static final int BIN_HEADER_BYTES = 2 * Integer.BYTES;

  private ArrayFiles() {}

  public static Source fvecs(Path path) throws IOException {
    return source(path, file -> new VecsMatrix(file, ElementType.FLOAT32));
  }

  public static Source bvecs(Path path) throws IOException {
    return source(path, file -> new VecsMatrix(file, ElementType.UINT8));
  }

  public static Source npy(Path path) throws IOException {
    return source(
        path,
        file ->
            new DenseMatrix(
                file, NpyHeader.read(Channels.newInputStream(file.channel())), file.size()));
  }

  public static Source fbin(Path path) throws IOException {
    return source(path, file -> bin(file, ElementType.FLOAT32));
  }

  public static Source u8bin(Path path) throws IOException {
    return source(path, file -> bin(file, ElementType.UINT8));
  }

  public static Source i8bin(Path path) throws IOException {
    return source(path, file -> bin(file, ElementType.INT8));
  }

  /** Float32 values alone, or an {@code .fbin} under another name; 0 if no dimensions are given. */
  public static Source raw(Path path, int dimensions) throws IOException {
    return source(
        path, file -> isFbin(file) ? bin(file, ElementType.FLOAT32) : raw(file, dimensions));
  }

  private static Source source(Path path, IOFunction<BinaryFile, Matrix> format)
      throws IOException {
    return MatrixSource.of(() -> BinaryFile.open(path, format));
  }

  private static Matrix bin(BinaryFile file, ElementType type) throws IOException {
    if (file.size() < BIN_HEADER_BYTES) {
      throw Fault.truncated().at(0);
    }
    ByteBuffer header = file.read(0, BIN_HEADER_BYTES);
    long rows = Integer.toUnsignedLong(header.getInt());
    return new DenseMatrix(
        file, DenseLayout.plain(type, rows, header.getInt(), BIN_HEADER_BYTES), file.size());
  }

  private static boolean isFbin(BinaryFile file) throws IOException {
    if (file.size() <= BIN_HEADER_BYTES) {
      return false;
    }
    ByteBuffer header = file.read(0, BIN_HEADER_BYTES);
    long values = (long) header.getInt() * header.getInt();
    return values == (file.size() - BIN_HEADER_BYTES) / Float.BYTES;
  }

  private static Matrix raw(BinaryFile file, int dimensions) throws IOException {
    if (dimensions == 0) {
      throw new Fault(
          "unknown format; if it holds raw float32 values, add --dims N, or else export it as .npy, .parquet, .jsonl or .csv");
    }
    int rowBytes = dimensions * Float.BYTES;
    long rows = file.size() / rowBytes;
    if (file.size() % rowBytes != 0) {
      throw Fault.of(
              "the file ends within this row of %d float32 values; check --dims, and that the file has no header",
              dimensions)
          .at(rows);
    }
    return new DenseMatrix(
        file, DenseLayout.plain(ElementType.FLOAT32, rows, dimensions, 0), file.size());
  }
}
