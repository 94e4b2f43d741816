package io.github.qalpha.bench.rest;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.bench.rest.RestRace.Cold;
import io.github.qalpha.bench.rest.RestRace.Timing;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The tables of one run. Each method takes Qalpha first and the floor last. */
final class RestReport {
  private final Table indexing =
      table("Indexing", "Segments|CPU s|First batch, ms|Median batch, ms|RAM per vector");
  private final Table searches =
      table(
          "Searches",
          "Filter|k|Setting|Recall|Reads|Codes|CPU ms|p50 ms|p99 ms|Qalpha's lead|Over the floor");
  private final Table cold = table("Raw vectors on disk", "Filter|k|Setting|Cached|KB|p50 ms");
  private final Table restarts = table("After a restart", "First searches, ms");
  private final List<Table> tables = new ArrayList<>(List.of(indexing, cold, restarts, searches));

  record Result(RestSearch search, Grade grade, Timing timing) {}

  private static Table table(String title, String headings) {
    return new Table(title, ("Shards|Format|" + headings).split("\\|", -1));
  }

  void add(Table table) {
    tables.add(table);
  }

  void addIndexing(List<LiveIndex> indices) throws IOException {
    for (LiveIndex index : indices) {
      indexing.row(
          index.shards(),
          index.format().title(),
          index.segments(),
          index.cpuSeconds(),
          index.firstBatchMillis(),
          index.batchMillis(),
          index.ramPerVector());
    }
  }

  /** A lead is a ratio of CPU times: of all of them, and then less the floor's. */
  void addSearches(List<Result> results) {
    double ours = results.getFirst().timing().cpu();
    double floor = results.getLast().timing().cpu();
    for (Result result : results) {
      RestSearch search = result.search();
      Timing timing = result.timing();
      boolean counted = search.index().format() == Format.QALPHA;
      searches.row(
          search.index().shards(),
          search.index().format().title(),
          filterOf(search.task()),
          search.task().k(),
          search.label(),
          result.grade().recall(),
          counted ? result.grade().rawVectorsRead() : Double.NaN,
          counted ? result.grade().codesScanned() : Double.NaN,
          timing.cpu(),
          timing.median(),
          timing.p99(),
          timing.cpu() / ours,
          (timing.cpu() - floor) / (ours - floor));
    }
  }

  void addCold(RestSearch search, double cached, Cold found) {
    cold.row(
        search.index().shards(),
        search.index().format().title(),
        filterOf(search.task()),
        search.task().k(),
        search.label(),
        cached,
        found.kilobytes(),
        found.median());
  }

  void addRestart(LiveIndex index, List<Long> millis) {
    restarts.row(index.shards(), index.format().title(), millis);
  }

  private static String filterOf(Task task) {
    return task.filter().isNone() ? "none" : task.filter().name();
  }

  void write(Path markdown) throws IOException {
    for (Table table : tables) {
      table.printAndAppendTo(markdown);
    }
  }
}
