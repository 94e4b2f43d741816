package io.github.qalpha.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the benchmarks on a tiny set, and checks what they report but not how fast it was. */
class BenchTest {
  private static final int DIMENSIONS = 32;

  @TempDir static Path sets;
  private static Path set = Path.of("");
  @TempDir Path out;

  @BeforeAll
  static void writeSet() throws IOException {
    set = TinySet.write(sets, DIMENSIONS);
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
    return Double.parseDouble(text(line, column).replace(",", ""));
  }

  private static String text(String line, int column) {
    return line.split("\\|", -1)[column].strip();
  }

  private List<String> peers(String flags) throws IOException {
    return run("peers", ("--quick " + flags).split(" "));
  }

  private List<Path> rawVectorFiles() throws IOException {
    try (Stream<Path> files = Files.walk(out.resolve("indexes"))) {
      return files.filter(file -> file.toString().endsWith(".vec")).toList();
    }
  }

  @Test
  void everyFormatReachesTheTargetInEveryPart() throws IOException {
    List<String> report = peers("--only nearest,growth,filters,threshold,nested --peers hnsw-1bit");

    List<String> figures = report.subList(report.indexOf("### Figures"), report.size());
    assertThat(figures.stream().filter(line -> line.startsWith("| tiny |")))
        .allSatisfy(line -> assertThat(Double.parseDouble(text(line, 7))).isBetween(0.9, 1.0))
        .extracting(line -> text(line, 2))
        .contains("first tenth", "random 0.1%", "package 0, 50.0%", "package 1, 33.3%", "nested")
        .anyMatch(search -> search.startsWith("score of"));
    String ours = "tiny | nearest | merged | Qalpha auto";
    double ratio = cell(figures, ours, 8) / cell(figures, "tiny | nearest | merged | hnsw-1bit", 8);
    assertThat(cell(report, ours, 9) / ratio).isBetween(0.98, 1.02);
    assertThat(cell(figures, ours, 6)).as("segments").isEqualTo(1);
  }

  @Test
  void onlyThePeersIndexesAreKept() throws IOException {
    String flags = "--only nested --layouts 2 --vectors 200 --peers diskbbq-preconditioned";
    String peer = "tiny-200 | nested | 2 | diskbbq-preconditioned";
    double buildSeconds = cell(peers(flags), peer, 15);
    FileTime longAgo = FileTime.fromMillis(1_000_000_000_000L);
    for (Path file : rawVectorFiles()) {
      Files.setLastModifiedTime(file, longAgo);
    }

    List<String> again = peers(flags);
    assertThat(cell(again, peer, 15)).isEqualTo(buildSeconds);
    assertThat(cell(again, peer, 7)).as("recall").isBetween(0.95, 1.0);
    assertThat(rawVectorFiles())
        .hasSize(2)
        .allSatisfy(file -> assertThat(Files.getLastModifiedTime(file)).isEqualTo(longAgo));
  }

  @Test
  void aShardGrowsBeyondItsSet() throws IOException {
    List<String> report = run("scale", "--quick", "--sizes", "500,4500");
    assertThat(cell(report, "500", 2)).as("synthetic neighbours").isZero();
    assertThat(cell(report, "4,500", 2)).as("synthetic neighbours").isBetween(20.0, 90.0);
    assertThat(cell(report, "4,500", 4)).isBetween(0.9, 1.0);
    assertThat(out.resolve("scale.svg")).isNotEmptyFile();
  }

  @Test
  void thePapersUnquantizedWeightsLowerTheError() throws IOException {
    List<String> report = run("paper", "--only", "weights,ivf");
    assertThat(cell(report, "PQ", 4)).isBetween(0.3, 1.0);
    assertThat(cell(report, "Qα-RVQ", 3)).isBetween(10.0, 15.0);
  }

  @Test
  void aFolderWithoutVectorsIsAnError() {
    assertThat(Bench.run("peers", out.toString(), "--out", out.toString())).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--peers=faiss", "--layouts=0", "--options=m=x"})
  void aBadFlagIsAnErrorBeforeAnythingIsBuilt(String flag) {
    assertThat(Bench.run("peers", set.toString(), flag, "--out", out.toString())).isEqualTo(1);
    assertThat(out).isEmptyDirectory();
  }
}
