package io.github.qalpha.bench;

import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A set of real vectors that is just large enough for codes. */
final class TinySet {
  private TinySet() {}

  static Path write(Path parent, int dimensions) throws IOException {
    Path set = Files.createDirectory(parent.resolve("tiny"));
    List<float[]> rows = WordNetSample.load().vectors();
    write(set.resolve("tiny_base.fvecs"), rows.subList(0, 1500), dimensions);
    write(set.resolve("tiny_query.fvecs"), rows.subList(1500, 1540), dimensions);
    ByteBuffer sources = ByteBuffer.allocate(1500 * 12).order(ByteOrder.LITTLE_ENDIAN);
    for (int row = 0; row < 1500; row++) {
      // Packages of a half, a third and a sixth; pages of five scattered rows.
      sources.putInt(2).putInt(row < 750 ? 0 : row < 1250 ? 1 : 2).putInt(row % 300);
    }
    Files.write(set.resolve("source.ivecs"), sources.array());
    return set;
  }

  private static void write(Path file, List<float[]> rows, int dimensions) throws IOException {
    ByteBuffer bytes =
        ByteBuffer.allocate(rows.size() * 4 * (1 + dimensions)).order(ByteOrder.LITTLE_ENDIAN);
    for (float[] row : rows) {
      bytes.putInt(dimensions);
      for (int d = 0; d < dimensions; d++) {
        bytes.putFloat(row[d]);
      }
    }
    Files.write(file, bytes.array());
  }
}
