package io.github.qalpha.bench.rest;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.node.RestClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** What it costs to load many small indices, each with one batch. */
record SmallIndices(RestClient node, NodeCpu cpu, int count) {
  private static final int VECTORS = 1100;

  Table measure(Set<Format> formats, Workload all) throws IOException, InterruptedException {
    List<LiveIndex> loaded = new ArrayList<>();
    int size = Math.min(VECTORS, all.base().size());
    for (int number = 0; number < count; number++) {
      int first = number % (all.base().size() / size) * size;
      Workload own =
          new Workload(all.base().subList(first, first + size), all.queries(), all.similarity());
      List<LiveIndex> indices = LiveIndex.named("small-" + number, node, cpu, formats, 1);
      LiveIndex.load(indices, own, List.of(), size);
      loaded.addAll(indices);
    }
    Table table =
        new Table("Small indices", "Format", "Indices", "Vectors each", "CPU s", "Median load, ms");
    for (Format format : formats) {
      List<LiveIndex> own = loaded.stream().filter(index -> index.format() == format).toList();
      table.row(
          format.title(),
          count,
          size,
          own.stream().mapToDouble(LiveIndex::cpuSeconds).sum(),
          RestRace.quantile(own.stream().mapToDouble(LiveIndex::firstBatchMillis).toArray(), 0.5));
    }
    for (LiveIndex index : loaded) {
      index.delete();
    }
    return table;
  }
}
