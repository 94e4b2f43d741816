package io.github.qalpha.cli;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.input.TestVectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive, unpacked far from the checkout and started through a link to its launcher. */
class PackagedIT {
  @TempDir static Path installed;
  private static Path launcher;

  @TempDir Path folder;
  @TempDir Path scratch;

  @BeforeAll
  static void unpack() throws Exception {
    Path target = Files.createDirectory(installed.resolve("my tools"));
    String archive = System.getProperty("qalpha.archive");
    assertThat(
            new ProcessBuilder("tar", "-xzf", archive, "-C", target.toString()).start().waitFor())
        .isZero();
    launcher =
        Files.createSymbolicLink(installed.resolve("link"), target.resolve("qalpha/bin/qalpha"));
  }

  private Run run(Map<String, String> environment, String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(arguments));
    Path out = installed.resolve("out");
    Path err = installed.resolve("err");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().keySet().retainAll(List.of("PATH"));
    builder.environment().put("TMPDIR", scratch.toString());
    builder
        .environment()
        .put("QALPHA_JDK_PATH", Path.of(System.getProperty("java.home")).getParent().toString());
    builder.environment().putAll(environment);
    Process process = builder.start();
    try {
      assertThat(process.waitFor(15, MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(scratch).isEmptyDirectory();
    String ownErrors =
        Files.readString(err)
            .lines()
            .filter(line -> !line.startsWith("WARNING: Using incubator modules"))
            .collect(Collectors.joining("\n"));
    return new Run(process.exitValue(), Files.readString(out), ownErrors);
  }

  @Test
  void demoFindsNeighboursOnSimdKernels() throws Exception {
    Run run = run(Map.of(), "demo", "--json");
    JsonNode demo = run.json();
    assertThat(run.err()).isEmpty();
    assertThat(String.join(" ", Run.keys(demo)))
        .isEqualTo(
            "vectors dimensions queries k neighbours recall raw_vectors_read engine requests segments"
                + " method search_bytes_per_vector queries_per_second cold kernels");
    assertThat(demo.get("raw_vectors_read").doubleValue()).isBetween(10.0, 80.0);
    assertThat(demo.get("segments").intValue()).isEqualTo(4);
    assertThat(demo.get("recall").doubleValue()).isBetween(0.9, 1.0);
    assertThat(demo.get("method").textValue()).contains("lists=76");
    assertThat(demo.get("search_bytes_per_vector").doubleValue()).isLessThan(384);
    assertThat(demo.get("kernels").textValue()).startsWith("Panama");
  }

  @Test
  void streamsAFileLargerThanTheHeap() throws Exception {
    List<float[]> words = TestVectors.wordNet(0, 20_000, 128);
    List<float[]> repeated = Stream.generate(() -> words).limit(8).flatMap(List::stream).toList();
    assertThat(Files.size(TestVectors.fvecs(folder.resolve("Big File.FVECS"), repeated)))
        .isGreaterThan(80_000_000);
    Map<String, String> smallHeap = Map.of("QALPHA_JAVA_OPTS", "-Xmx64m");
    String options = "--options=pq,m=16,k=16,p=1,lists=32,rotate=off,sample=4000,recall=0.9";

    JsonNode input =
        run(
                smallHeap,
                "eval",
                "Big File.FVECS",
                options,
                "--sample=all",
                "--peers=none",
                "--query-count=3",
                "--json")
            .json()
            .get("input");
    assertThat(input.get("vectors").intValue()).isEqualTo(160_000 - 3);

    run(smallHeap, "train", "Big File.FVECS", "--sample=all", "--options=rvq,lists=1,sample=160000")
        .assertFailed(1, "out of memory");
    assertThat(run(smallHeap, "train", "Big File.FVECS", options, "--sample=all").text())
        .contains("160,000 of 160,000");
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder("Big File.FVECS", "Big File.qalpha");
  }

  @Test
  void readsCompressedHdf5WithNothingOnStandardError() throws Exception {
    String file =
        Path.of("../input/src/test/resources/fixtures/f4-gzip.hdf5").toAbsolutePath().toString();
    Run run =
        run(Map.of(), "eval", file, "-k2", "--options=auto", "--peers=hnsw", "--report=r.html");
    assertThat(run.text()).contains("7 vectors of 5 dimensions");
    assertThat(run.err()).isEmpty();
    assertThat(folder.resolve("r.html")).content().contains("<svg");
  }

  @Test
  void failsInOneLine() throws Exception {
    Files.writeString(folder.resolve("a.hdf5"), "not HDF5");
    run(Map.of(), "eval", "a.hdf5").assertFailed(3, "a.hdf5: not readable as HDF5");
    run(Map.of(), "demo", "--elasticsearch").assertFailed(2, "in a checkout");
  }

  @Test
  void saysWhichJavaToInstall() throws Exception {
    Path oldJava = fakeJava17();
    Map<String, String> onlyOldJava =
        Map.of(
            "JAVA_HOME", oldJava.toString(),
            "QALPHA_JDK_PATH", folder.toString(),
            "PATH", oldJava.resolve("bin") + ":" + System.getenv("PATH"));
    run(onlyOldJava, "demo").assertFailed(1, "Java 21 or newer is needed; install");
    assertThat(run(Map.of("JAVA_HOME", oldJava.toString()), "--version").text())
        .matches("qalpha \\d.*\\n");
  }

  private Path fakeJava17() throws IOException {
    Path home = folder.resolve("jdk-17");
    Files.createDirectories(home.resolve("bin"));
    Files.writeString(home.resolve("release"), "JAVA_VERSION=\"17.0.15\"\n");
    Path java = Files.writeString(home.resolve("bin/java"), "#!/bin/sh\nexit 99\n");
    assertThat(java.toFile().setExecutable(true)).isTrue();
    return home;
  }
}
