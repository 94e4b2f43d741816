package io.github.qalpha.cli.demo;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Hits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code hits} has an entry for each query; {@code cold} is null if it was not measured. */
record Outcome(
    String engine,
    List<Request> requests,
    int segments,
    @JsonIgnore List<Hits> hits,
    String method,
    double searchBytesPerVector,
    double queriesPerSecond,
    @Nullable ColdRun cold,
    String kernels) {

  /** A REST request; long vectors and bulk bodies are cut short. */
  record Request(String method, String path, String body) {
    List<String> lines() {
      return body.lines().toList();
    }
  }

  boolean overRest() {
    return !requests.isEmpty();
  }
}
