package io.github.qalpha.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The options that all benchmarks share: where they write. */
public final class Folders {
  @Option(
      names = "--out",
      description = "Folder for reports and plots (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("bench-results");

  @Option(
      names = "--cache",
      description = "Keeps peers' indexes and true neighbours (default: in --out).")
  private Optional<Path> cache = Optional.empty();

  /** The checkout, which the launcher names. Maven runs the tests in this module's folder. */
  public static Path project() {
    return Path.of(System.getProperty("qalpha.root", "../.."));
  }

  /** A file of the results folder, with nothing left in it from an earlier run. */
  public Path fresh(String name) throws IOException {
    Path file = Files.createDirectories(out).resolve(name);
    Files.deleteIfExists(file);
    return file;
  }

  public Path cache() {
    return cache.orElse(out.resolve("indexes"));
  }
}
