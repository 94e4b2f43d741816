package io.github.qalpha.input;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.qalpha.sample.WordNetSample;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Real vectors, and files that hold them. */
public final class TestVectors {
  private static final List<float[]> WORDNET = WordNetSample.load().vectors();

  private TestVectors() {}

  /** The leading dimensions of some WordNet embeddings; of unit length only with all 384. */
  public static List<float[]> wordNet(int from, int to, int dimensions) {
    return WORDNET.subList(from, to).stream().map(v -> Arrays.copyOf(v, dimensions)).toList();
  }

  /** Rows whose every value is the row's number. */
  public static List<float[]> numbered(int rows, int dimensions) {
    return IntStream.range(0, rows)
        .mapToObj(
            row -> {
              float[] vector = new float[dimensions];
              Arrays.fill(vector, row);
              return vector;
            })
        .toList();
  }

  public static Path fvecs(Path file, List<float[]> vectors) throws IOException {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      for (float[] vector : vectors) {
        ByteBuffer row =
            ByteBuffer.allocate(4 + 4 * vector.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(vector.length);
        row.asFloatBuffer().put(vector);
        out.write(row.array());
      }
    }
    return file;
  }

  /** A float32 array whose header says what the caller likes. */
  public static Path npy(Path file, String shape, boolean fortranOrder, float[] values)
      throws IOException {
    byte[] header =
        "{'descr': '<f4', 'fortran_order': %s, 'shape': %s, }\n"
            .formatted(fortranOrder ? "True" : "False", shape)
            .getBytes(US_ASCII);
    ByteBuffer bytes =
        ByteBuffer.allocate(10 + header.length + 4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.put((byte) 0x93).put("NUMPY\1\0".getBytes(US_ASCII));
    bytes.putShort((short) header.length).put(header).asFloatBuffer().put(values);
    return Files.write(file, bytes.array());
  }

  public static ByteBuffer littleEndian(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
