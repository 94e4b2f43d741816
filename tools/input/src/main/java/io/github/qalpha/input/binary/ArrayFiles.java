package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Rows;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.IOFunction;

/** The formats that hold one array and at most a short header. */
public final class ArrayFiles {
  /** The rows and the dimensions, in the formats of big-ann-benchmarks. */
  private static final int BIN_HEADER_BYTES = 2 * Integer.BYTES;

  private ArrayFiles() {}

  public static Rows.Opener npy(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      DenseLayout layout = NpyHeader.read(in);
      return resources -> layout.in(Matrix.map(path, resources), Long.MAX_VALUE);
    }
  }

  public static Rows.Opener bin(Path path, ElementType type) {
    return resources -> {
      IndexInput file = Matrix.map(path, resources);
      return binLayout(file, type).in(file, file.length());
    };
  }

  private static DenseLayout binLayout(IndexInput file, ElementType type) throws IOException {
    return new DenseLayout(
        type, Integer.toUnsignedLong(file.readInt()), file.readInt(), BIN_HEADER_BYTES);
  }

  /** Float32 values alone, or an {@code .fbin} under another name; 0 if no dimensions are given. */
  public static Rows.Opener raw(Path path, int dimensions) {
    return resources -> {
      IndexInput file = Matrix.map(path, resources);
      if (file.length() > BIN_HEADER_BYTES) {
        DenseLayout fbin = binLayout(file, ElementType.FLOAT32);
        if (fbin.rows() * fbin.dimensions() == (file.length() - BIN_HEADER_BYTES) / Float.BYTES) {
          return fbin.in(file, file.length());
        }
      }
      if (dimensions == 0) {
        throw new Fault("if it holds raw float32 values, add --dims N; if not, name its --format");
      }
      long rows = file.length() / Float.BYTES / dimensions;
      if (rows * dimensions * Float.BYTES < file.length()) {
        throw Fault.of(
                "the file ends within this row of %d float32 values; check --dims, and that the file has no header",
                dimensions)
            .at(rows);
      }
      return new DenseLayout(ElementType.FLOAT32, rows, dimensions, 0).in(file, file.length());
    };
  }

  /** TEXMEX's {@code .fvecs} and {@code .bvecs}: each row is its length, then its values. */
  public static Rows.Opener vecs(Path path, ElementType type) {
    return resources -> {
      IndexInput file = Matrix.map(path, resources);
      int dimensions = file.readInt();
      Limits.checkShape(1, dimensions);
      int rowBytes = Integer.BYTES + dimensions * type.bytes;
      IOFunction<Long, float[]> reader =
          row -> {
            file.seek(row * rowBytes);
            long left = file.length() - row * rowBytes;
            int declared = left < Integer.BYTES ? dimensions : file.readInt();
            if (declared != dimensions) {
              throw Fault.of(
                  "it declares %d dimensions, but the rows before it have %d; all rows need the same",
                  declared, dimensions);
            }
            if (left < rowBytes) {
              throw Fault.truncated();
            }
            byte[] values = new byte[rowBytes - Integer.BYTES];
            file.readBytes(values, 0, values.length);
            return type.decode(values, ByteOrder.LITTLE_ENDIAN);
          };
      long rows = Math.ceilDiv(file.length(), rowBytes);
      // An odd size shows a cut or a row of another length, which a sample might miss.
      for (long row = 0; file.length() % rowBytes != 0; row++) {
        try {
          reader.apply(row);
        } catch (Fault fault) {
          throw fault.at(row);
        }
      }
      return new Matrix(rows, reader);
    };
  }
}
