package io.github.qalpha.cli;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged launcher has the library of every format and compression, and they are silent. */
class PackagedInputIT {
  private static final Path LAUNCHER = Path.of("target/dist/qalpha/bin/qalpha");
  private static final Path FIXTURES = Path.of("../input/src/test/resources/fixtures");

  @TempDir Path folder;
  @TempDir Path scratch;

  @Test
  void readsEveryLibrarysFormatAndTextLargerThanTheHeap() throws Exception {
    List<String> command = new ArrayList<>(List.of(LAUNCHER.toString(), "train", "--sample=300"));
    command.addAll(List.of("--options=pq,m=1,k=16,lists=1", "-o", folder.resolve("m").toString()));
    for (String compression : List.of("snappy", "zstd", "lz4", "gzip")) {
      command.add(FIXTURES.resolve("f-polars-" + compression + ".parquet").toString());
    }
    String text = "word ".repeat(2000);
    command.add(
        repeat("a.jsonl", "{\"text\": \"" + text + "\", \"v\": [%s.5, 1.5, 2.5, 3.5, 4.5]}\n"));
    command.add(repeat("a.csv", text + ",%s.5,1.5,2.5,3.5,4.5\n"));

    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(folder.resolve("err").toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("TMPDIR", scratch.toString());
    builder.environment().put("QALPHA_JAVA_OPTS", "-Xmx32m");
    Process process = builder.start();
    try {
      assertThat(process.waitFor(15, MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }

    assertThat(Files.readAllLines(folder.resolve("err")))
        .allMatch(line -> line.startsWith("WARNING: Using incubator modules"));
    assertThat(folder.resolve("out")).content().contains("300 of 8,028 vectors of 5 dimensions");
    assertThat(scratch).isEmptyDirectory();
  }

  /** Writes 40 MB. */
  private String repeat(String name, String line) throws Exception {
    try (Writer out = Files.newBufferedWriter(folder.resolve(name))) {
      for (int row = 0; row < 4000; row++) {
        out.write(line.formatted(row));
      }
    }
    return folder.resolve(name).toString();
  }
}
