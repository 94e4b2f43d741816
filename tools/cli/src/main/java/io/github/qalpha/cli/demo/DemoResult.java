package io.github.qalpha.cli.demo;

import io.github.qalpha.harness.ColdRun;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a demo measured. The component names, here and in the nested records, are the fields of the
 * JSON: docs/cli.md promises them.
 */
public record DemoResult(
    String engine,
    int vectors,
    int dimensions,
    int queries,
    int k,
    List<Request> requests,
    List<Neighbours> neighbours,
    String method,
    double recall,
    double searchBytesPerVector,
    double queriesPerSecond,
    String kernels,
    int segments,
    double rawVectorsRead,
    @Nullable ColdRun cold) {

  /** A REST request; long vectors and bulk bodies are cut short. */
  public record Request(String method, String path, String body) {}

  /** The headwords of the definitions nearest to one of {@code word}. */
  public record Neighbours(String word, List<String> nearest) {}
}
