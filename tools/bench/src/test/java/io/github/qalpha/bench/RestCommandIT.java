package io.github.qalpha.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(value = OS.LINUX, disabledReason = "a node's CPU time comes from /proc")
class RestCommandIT {
  @Test
  void reportsEachFormatWithAndWithoutFilters(@TempDir Path folder) throws IOException {
    String set = TinySet.write(folder, 64).toString();
    assertThat(
            Bench.run(
                "rest",
                set,
                "--quick",
                "--shards",
                "2",
                "--peers",
                "bbq_hnsw",
                "--out",
                folder.toString()))
        .isZero();
    List<String> report = Files.readAllLines(folder.resolve("rest.md"));
    List<String[]> rows =
        report.subList(report.indexOf("### Searches"), report.size()).stream()
            .filter(line -> line.contains("| Qalpha |") || line.contains("| bbq_hnsw |"))
            .map(line -> line.split("\\|", -1))
            .toList();
    // A peer may have a second row, for its setting that reads least.
    assertThat(rows.stream().map(cells -> cells[2] + cells[3]).distinct()).hasSize(8);
    assertThat(rows)
        .allSatisfy(cells -> assertThat(Double.parseDouble(cells[6])).isBetween(0.9, 1.0));
  }
}
