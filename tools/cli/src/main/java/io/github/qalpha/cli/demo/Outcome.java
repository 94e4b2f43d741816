package io.github.qalpha.cli.demo;

import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Hits;
import java.util.List;
import org.jspecify.annotations.Nullable;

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
