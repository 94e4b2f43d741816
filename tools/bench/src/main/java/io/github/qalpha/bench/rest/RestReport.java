package io.github.qalpha.bench.rest;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.bench.rest.RestRace.Timing;
import io.github.qalpha.harness.RowFilter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** The tables of one run. */
final class RestReport {
  private final String set;
  private final Table indexing =
      new Table(
          "Indexing",
          "Set",
          "Format",
          "Segments",
          "CPU s",
          "Load and refresh a batch, ms",
          "RAM per vector");
  private final Table searches =
      new Table(
          "Searches",
          "Set",
          "Filter",
          "Format",
          "Setting",
          "Recall@10",
          "CPU ms",
          "p50 ms",
          "p99 ms",
          "Cold KB",
          "Cold ms");
  private final Table indexingRatios =
      new Table(
          "Qalpha over each peer: indexing",
          "Set",
          "Peer",
          "CPU over the floor",
          "Load and refresh a batch",
          "RAM");
  private final Table searchRatios =
      new Table(
          "Qalpha over each peer: searches",
          "Set",
          "Filter",
          "Peer",
          "Setting",
          "Speed, by CPU over the floor",
          "Speed, by all CPU",
          "Cold KB");

  RestReport(String set) {
    this.set = set;
  }

  /** Takes Qalpha first and the floor last. */
  void addIndexing(List<LiveShard> shards) throws IOException {
    for (LiveShard shard : shards) {
      indexing.row(
          set,
          shard.format().title(),
          shard.segments(),
          shard.cpuSeconds(),
          shard.batchMillis(),
          shard.ramPerVector());
    }
    LiveShard ours = shards.getFirst();
    double floor = shards.getLast().cpuSeconds();
    for (LiveShard peer : shards.subList(1, shards.size() - 1)) {
      indexingRatios.row(
          set,
          peer.format().title(),
          (ours.cpuSeconds() - floor) / (peer.cpuSeconds() - floor),
          ours.batchMillis() / peer.batchMillis(),
          ours.ramPerVector() / peer.ramPerVector());
    }
  }

  /** Takes Qalpha first and the floor last. */
  void addSearches(
      List<RestSearch> ways,
      Function<RestSearch, Double> recalls,
      Function<RestSearch, Timing> timings) {
    RowFilter filter = ways.getFirst().task().filter();
    String name = filter.isNone() ? "none" : filter.name();
    for (RestSearch way : ways) {
      Timing timing = timings.apply(way);
      searches.row(
          set,
          name,
          way.shard().format().title(),
          way.label(),
          recalls.apply(way),
          timing.cpu(),
          timing.median(),
          timing.p99(),
          timing.coldKilobytes(),
          timing.coldMedian());
    }
    Timing ours = timings.apply(ways.getFirst());
    double floor = timings.apply(ways.getLast()).cpu();
    for (RestSearch way : ways.subList(1, ways.size() - 1)) {
      Timing peer = timings.apply(way);
      searchRatios.row(
          set,
          name,
          way.shard().format().title()
              + (recalls.apply(way) < RestSearch.TARGET ? ", short of the recall" : ""),
          way.label(),
          (peer.cpu() - floor) / (ours.cpu() - floor),
          peer.cpu() / ours.cpu(),
          ours.coldKilobytes() / peer.coldKilobytes());
    }
  }

  void write(Path markdown) throws IOException {
    for (Table table : List.of(indexingRatios, searchRatios, indexing, searches)) {
      table.printAndAppendTo(markdown);
    }
  }
}
