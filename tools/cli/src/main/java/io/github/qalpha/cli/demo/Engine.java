package io.github.qalpha.cli.demo;

import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that indexes and searches the demo's vectors. */
interface Engine {
  Outcome run(Workload workload, Task task, Progress progress) throws IOException;

  /** {@code hits} has an entry for each query; {@code cold} is null if it was not measured. */
  record Outcome(
      String engine,
      List<DemoResult.Request> requests,
      int segments,
      List<Hits> hits,
      String method,
      double searchBytesPerVector,
      double queriesPerSecond,
      @Nullable ColdRun cold,
      String kernels) {}
}
