package io.github.qalpha.bench.data;

import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Workload;
import java.util.List;
import java.util.stream.Stream;

/** A filter that passes a share of the documents, at random or by topic. */
public record Tenant(double percent, boolean byTopic) {
  /** From a large tenant to a tiny one. */
  public static final List<Tenant> ALL =
      Stream.of(false, true)
          .flatMap(
              byTopic ->
                  Stream.of(30.0, 5.0, 1.0, 0.5, 0.1).map(percent -> new Tenant(percent, byTopic)))
          .toList();

  public RowFilter filter(Workload workload) {
    return byTopic ? RowFilter.topic(percent, workload) : RowFilter.random(percent);
  }
}
