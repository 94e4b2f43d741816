package io.github.qalpha.cli.demo;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.eval.Workload;
import java.io.IOException;
import java.util.List;

/** Something that indexes and searches the demo's vectors. */
interface Engine {
  Outcome run(Workload workload, Progress progress) throws IOException;

  /** {@code hits} holds the ids found for each query. */
  record Outcome(
      String engine,
      List<DemoResult.Request> requests,
      List<int[]> hits,
      String method,
      double searchBytesPerVector,
      double queriesPerSecond,
      String kernels) {}
}
