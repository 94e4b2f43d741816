package io.github.qalpha.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
    return Double.parseDouble(text(line, column));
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
  void everyPartReportsOnALiveIndex() throws IOException {
    List<String> report = peers("--layouts 2");

    for (String format : List.of("DiskBBQ, preconditioned", "1-bit HNSW")) {
      String row = "tiny | 2 | " + format;
      List<String> figures = report.subList(report.indexOf("### Live indexes"), report.size());
      assertThat(cell(figures, row, 5)).as(format).isBetween(0.95, 1.0);
      assertThat(cell(figures, row, 7)).as("rescored once").isBetween(10.0, 400.0);
    }
    assertThat(cell(report, "tiny | 30", 3)).isEqualTo(1);
    assertThat(report).filteredOn(line -> line.startsWith("###")).hasSize(10);
    assertThat(out.resolve("peers.svg")).content().contains("tiny, 2 segments, warm");
  }

  @Test
  void indexesAreKeptUntilTheyAreToBeRebuilt() throws IOException {
    String flags = "--only live --layouts default --peers hnsw --vectors 200";
    peers(flags);
    FileTime longAgo = FileTime.fromMillis(1_000_000_000_000L);
    for (Path file : rawVectorFiles()) {
      Files.setLastModifiedTime(file, longAgo);
    }

    List<String> second = peers(flags + " --rebuild qalpha");

    assertThat(rawVectorFiles())
        .hasSize(2)
        .allSatisfy(
            file ->
                assertThat(Files.getLastModifiedTime(file).compareTo(longAgo) > 0)
                    .isEqualTo(file.toString().contains("QalphaVectorsFormat")));
    assertThat(cell(second, "This run and the last one into this folder", 2)).isPositive();
  }

  @Test
  void oneSegmentOnlyLeavesOutTheFilterAndEveryOtherLayout() throws IOException {
    List<String> report = peers("--one-segment-only --vectors 200 --peers hnsw");

    assertThat(report)
        .anyMatch(line -> line.startsWith("| tiny-200 | 1 | Float HNSW |"))
        .noneMatch(line -> line.contains("filter"));
    try (Stream<Path> files = Files.walk(out.resolve("indexes"))) {
      assertThat(files.filter(file -> file.endsWith("index")).map(Path::getParent))
          .hasSize(2)
          .allMatch(layout -> layout.endsWith("1"));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--without diskbbq-preconditioned,jvector-pq | 1-bit HNSW",
        "--peers hnsw,hnsw-1bit --without hnsw-1bit | Float HNSW",
        "--peers hnsw,hnsw-1bit,hnsw-4bit,hnsw-8bit --without float-hnsw,1-bit-hnsw,4-bit-hnsw | 8-bit HNSW"
      })
  void withoutLeavesOutPeersByEitherName(String flags, String remaining) throws IOException {
    List<String> report = peers("--only live --layouts 1 --vectors 100 " + flags);

    assertThat(
            report.stream()
                .filter(line -> line.startsWith("| tiny-100 |"))
                .map(line -> text(line, 3)))
        .containsOnly("Qalpha", remaining);
  }

  @Test
  void peersTakeMoreDimensionsThanLuceneAllows() throws IOException {
    List<String> report = peers("--only live --layouts 1 --vectors 300 --lift 1536 --peers hnsw");
    List<String> figures = report.subList(report.indexOf("### Live indexes"), report.size());
    assertThat(cell(figures, "tiny-300-lifted | 1 | Float HNSW", 5)).isBetween(0.95, 1.0);
  }

  @Test
  void jvectorIsSweptToTheTarget() throws IOException {
    List<String> report = peers("--only live --layouts 1 --vectors 400 --peers jvector-pq");
    List<String> figures = report.subList(report.indexOf("### Live indexes"), report.size());
    assertThat(cell(figures, "tiny-400 | 1 | JVector, PQ", 5)).isBetween(0.95, 1.0);
  }

  @Test
  void theAblationShowsWhatANumberIsWorth() throws IOException {
    List<String> report = run("ablation");
    ToDoubleFunction<String> recall =
        takenOut ->
            report.stream()
                .filter(line -> line.startsWith("| tiny | " + takenOut))
                .mapToDouble(line -> Double.parseDouble(text(line, 4).split(" ", -1)[0]))
                .findFirst()
                .orElseThrow();
    assertThat(recall.applyAsDouble("Nothing"))
        .isGreaterThan(0.94)
        .isGreaterThan(recall.applyAsDouble("`lossShare`"));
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
