package io.github.qalpha.cli.harness;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.input.ScratchFolder;
import java.io.IOException;
import java.nio.file.Path;

/** A kind of vector index. */
public interface Contender {
  /** The word that selects it on the command line: Qalpha's options, or a peer's name. */
  String label();

  /** Writes an index into an empty folder, and returns the CPU seconds that it took. */
  double build(Workload workload, Layout layout, Path folder, Progress progress) throws IOException;

  OpenIndex open(Workload workload, Path folder) throws IOException;

  /**
   * Builds one small segment again and again, until that gets no faster. Otherwise the first
   * contender to be timed would pay for compiling the code that all of them run.
   */
  default void warmUp(Workload workload, Progress progress) throws IOException {
    Workload few = workload.firstVectors(2000);
    progress.during(
        "Warming up " + label(),
        () -> {
          double before = Double.POSITIVE_INFINITY;
          for (int attempt = 0; attempt < 6; attempt++) {
            try (ScratchFolder folder = new ScratchFolder()) {
              double seconds = build(few, new Layout(1), folder.path(), Progress.SILENT);
              if (seconds > 0.75 * before || seconds < 0.02) {
                break;
              }
              before = seconds;
            }
          }
          return few;
        });
  }
}
