package io.github.qalpha.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RawCommandTest {
  @TempDir Path set;
  @TempDir Path out;

  private void write(String name, List<float[]> rows) throws IOException {
    int dimensions = rows.getFirst().length;
    ByteBuffer bytes =
        ByteBuffer.allocate(rows.size() * 4 * (1 + dimensions)).order(ByteOrder.LITTLE_ENDIAN);
    for (float[] row : rows) {
      bytes.putInt(dimensions);
      for (float value : row) {
        bytes.putFloat(value);
      }
    }
    Files.write(set.resolve(name), bytes.array());
  }

  private double cell(String row, int column) throws IOException {
    String line =
        Files.readAllLines(out.resolve("raw.md")).stream()
            .filter(text -> text.startsWith("| " + row + " |"))
            .findFirst()
            .orElseThrow();
    return Double.parseDouble(line.split("\\|", -1)[column].strip());
  }

  @Test
  void narrowVectorsSaveDiskAndKeepTheNeighbours() throws IOException {
    List<float[]> rows = WordNetSample.load().vectors();
    write("base.fvecs", rows.subList(0, 400));
    write("query.fvecs", rows.subList(400, 420));

    assertThat(Bench.run("raw", set.toString(), "--rotate", "--out", out.toString())).isZero();

    assertThat(cell("bfloat16", 2)).isBetween(0.5, 0.55);
    assertThat(cell("int8", 2)).isBetween(0.25, 0.3);
    assertThat(cell("int8", 3)).isGreaterThan(0.95);
  }
}
