package io.github.qalpha.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the benchmarks on a tiny set, and checks what they report but not how fast it was. */
class BenchTest {
  private static final int DIMENSIONS = 32;

  @TempDir static Path set;
  @TempDir Path out;

  @BeforeAll
  static void writeSet() throws IOException {
    List<float[]> rows = WordNetSample.load().vectors();
    write("tiny_base.fvecs", rows.subList(0, 1500));
    write("tiny_query.fvecs", rows.subList(1500, 1540));
  }

  private static void write(String name, List<float[]> rows) throws IOException {
    ByteBuffer bytes =
        ByteBuffer.allocate(rows.size() * 4 * (1 + DIMENSIONS)).order(ByteOrder.LITTLE_ENDIAN);
    for (float[] row : rows) {
      bytes.putInt(DIMENSIONS);
      IntStream.range(0, DIMENSIONS).forEach(d -> bytes.putFloat(row[d]));
    }
    Files.write(set.resolve(name), bytes.array());
  }

  private List<String> run(String command, String... more) throws IOException {
    List<String> arguments =
        new ArrayList<>(List.of(command, set.toString(), "--out", out.toString()));
    arguments.addAll(List.of(more));
    assertThat(Bench.run(arguments.toArray(String[]::new))).isZero();
    return Files.readAllLines(out.resolve(command + ".md"));
  }

  private static double cell(List<String> report, String row, int column) {
    String line =
        report.stream()
            .filter(text -> text.startsWith("| " + row + " |"))
            .findFirst()
            .orElseThrow();
    return Double.parseDouble(line.split("\\|", -1)[column].strip());
  }

  @Test
  void peersAreSweptToTheTarget() throws IOException {
    List<String> report =
        run(
            "peers",
            "--one-segment-only",
            "--without",
            "4-bit-hnsw,diskbbq,diskbbq-preconditioned");
    for (String format : List.of("qalpha", "float-hnsw", "1-bit-hnsw", "jvector-pq")) {
      assertThat(cell(report, format, 3)).as(format).isBetween(0.95, 1.0);
    }
    assertThat(out.resolve("peers.png")).isNotEmptyFile();
  }

  @Test
  void peersTakeMoreDimensionsThanLuceneAllows() throws IOException {
    String others = "1-bit-hnsw,4-bit-hnsw,diskbbq,diskbbq-preconditioned,jvector-pq";
    List<String> report =
        run(
            "peers",
            "--one-segment-only",
            "--vectors",
            "300",
            "--lift",
            "1536",
            "--without",
            others);
    assertThat(cell(report, "float-hnsw", 3)).isBetween(0.95, 1.0);
  }

  @Test
  void longerCodesHaveLessErrorAndMoreRecall() throws IOException {
    List<String> report = run("codes", "pq,m=2,k=16", "pq,m=16,k=16");
    assertThat(cell(report, "pq,m=16,k=16", 2)).isLessThan(cell(report, "pq,m=2,k=16", 2) / 2);
    assertThat(cell(report, "pq,m=16,k=16", 4)).isGreaterThan(cell(report, "pq,m=2,k=16", 4));
  }

  @Test
  void thePapersUnquantizedWeightsLowerTheError() throws IOException {
    List<String> report = run("paper", "--only", "weights,ivf");
    assertThat(cell(report, "PQ", 4)).isBetween(0.3, 1.0);
    assertThat(cell(report, "Qα-RVQ", 3)).isEqualTo(10);
  }

  @Test
  void aFolderWithoutVectorsIsAnError() {
    assertThat(Bench.run("peers", out.toString(), "--out", out.toString())).isEqualTo(1);
  }
}
