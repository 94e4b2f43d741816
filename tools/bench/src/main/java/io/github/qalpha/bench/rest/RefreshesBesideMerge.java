package io.github.qalpha.bench.rest;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.node.RestClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;

/** How long other indices take to refresh while one is force-merged. */
record RefreshesBesideMerge(RestClient node, NodeCpu cpu, int refreshEvery) {
  private static final int BATCH = 100;
  private static final int PAUSE_MILLIS = 200;

  /** A graph takes much longer to merge, so it is watched for as many refreshes as Qalpha was. */
  Table measure(Workload workload) throws IOException, InterruptedException {
    Table table =
        new Table(
            "Refreshes beside a force-merge",
            "Merging",
            "Refreshing",
            "Refreshes",
            "Median ms",
            "Worst ms");
    List<LiveIndex> large =
        LiveIndex.named("large", node, cpu, EnumSet.of(Format.QALPHA, Format.FLAT), 1);
    LiveIndex.load(large, workload, List.of(), refreshEvery);
    int refreshes = watch(large.getFirst(), Format.QALPHA, Integer.MAX_VALUE, workload, table);
    // A flat field loads fast. With this mapping, its merge builds the graph.
    large.getLast().map(Format.BBQ_HNSW, workload);
    watch(large.getLast(), Format.BBQ_HNSW, refreshes, workload, table);
    return table;
  }

  /** Returns how often each of the other indices was refreshed. */
  private int watch(LiveIndex merging, Format format, int most, Workload workload, Table table)
      throws IOException, InterruptedException {
    List<LiveIndex> others =
        LiveIndex.named("other", node, cpu, EnumSet.of(Format.QALPHA, Format.BBQ_HNSW), 1);
    LiveIndex.load(others, workload.firstVectors(refreshEvery), List.of(), refreshEvery);
    String merge = merging.path() + "/_forcemerge?max_num_segments=1&wait_for_completion=false";
    node.call("POST", merge, "");
    List<double[]> rounds = new ArrayList<>();
    do {
      int first = (refreshEvery + rounds.size() * BATCH) % workload.base().size();
      int end = Math.min(first + BATCH, workload.base().size());
      double[] millis = new double[others.size()];
      for (int i = 0; i < millis.length; i++) {
        millis[i] = others.get(i).timeRefresh(workload, first, end);
      }
      rounds.add(millis);
      Thread.sleep(PAUSE_MILLIS);
    } while (rounds.size() < most && isForceMerging());
    for (int i = 0; i < others.size(); i++) {
      int column = i;
      double[] millis = rounds.stream().mapToDouble(round -> round[column]).toArray();
      table.row(
          format.title(),
          others.get(i).format().title(),
          millis.length,
          RestRace.quantile(millis, 0.5),
          RestRace.quantile(millis, 1));
      others.get(i).delete();
    }
    merging.delete();
    return rounds.size();
  }

  private boolean isForceMerging() throws IOException {
    return !node.call("GET", "/_tasks?actions=indices:admin/forcemerge", "").get("nodes").isEmpty();
  }
}
