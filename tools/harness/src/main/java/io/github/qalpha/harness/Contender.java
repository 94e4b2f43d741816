package io.github.qalpha.harness;

import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;

/** A kind of vector index. */
public interface Contender {
  /** The word that selects it on the command line: Qalpha's options, or a peer's name. */
  String label();

  /** Writes an index into an empty folder, and returns the CPU seconds that it took. */
  double build(Workload workload, Layout layout, Path folder, Progress progress) throws IOException;

  OpenIndex open(Workload workload, Path folder) throws IOException;

  /** Without this, the first contender to be timed would pay for compiling what all of them run. */
  default void warmUp(Workload workload, Progress progress) throws IOException {
    WarmUp.builds(this, workload, progress);
  }
}
