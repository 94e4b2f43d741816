package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.data.Sources;
import io.github.qalpha.bench.peers.Entrant.Row;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.apache.lucene.util.IOFunction;
import org.apache.lucene.util.IOUtils;

/** The searches on which the contenders are compared, for one set in one layout. */
final class Comparison implements Closeable {
  private static final double[] FILTER_PERCENTS = {10, 1, 0.1};

  private static final double NEAR_TARGET = 0.01;

  private final DataSet data;
  private final IOFunction<Lineup, List<Entrant>> opener;
  private final Path cache;
  private final PeersReport report;
  private final Lineup whole;
  private final Map<Lineup, List<Entrant>> opened = new HashMap<>();

  Comparison(
      DataSet data, IOFunction<Lineup, List<Entrant>> opener, Path cache, PeersReport report) {
    this.data = data;
    this.opener = opener;
    this.cache = cache;
    this.report = report;
    whole = new Lineup(data.workload(), cache);
  }

  void nearest() throws IOException {
    compare("nearest", whole, whole.nearest());
  }

  void growth() throws IOException {
    int size = Math.max(1, data.base().size() / 10);
    Lineup tenth = new Lineup(data.workload().firstVectors(size), cache);
    report.compareSizes(data.name(), rows(whole, whole.nearest()), rows(tenth, tenth.nearest()));
  }

  /** Random ones and, if the set has them, packages. */
  void filters(Path set) throws IOException {
    List<RowFilter> filters = new ArrayList<>();
    DoubleStream.of(FILTER_PERCENTS).forEach(percent -> filters.add(RowFilter.random(percent)));
    if (Files.exists(set.resolve(Sources.FILE))) {
      filters.addAll(Sources.read(set, data.base().size()).packageFilters());
    }
    for (RowFilter filter : filters) {
      compare(filter.name(), whole, whole.filtered(filter));
    }
  }

  void threshold() throws IOException {
    Task task = whole.threshold();
    compare("score of " + task.minScore() + " or more", whole, task);
  }

  void nested(Path set) throws IOException {
    Lineup pages = new Lineup(Sources.read(set, data.base().size()).nested(data.workload()), cache);
    compare("nested", pages, pages.nearest());
  }

  /**
   * Where untuned Qalpha falls short of the target or goes far beyond, it gets a second row that is
   * tuned as the peers are.
   */
  private void compare(String search, Lineup lineup, Task task) throws IOException {
    System.err.println(data.name() + ", " + search);
    List<Row> rows = new ArrayList<>();
    for (Row row : rows(lineup, task)) {
      rows.add(row);
      double surplus = row.grade().recall() - Entrant.TARGET;
      if (row.entrant().isQalpha() && (surplus < 0 || surplus > NEAR_TARGET)) {
        rows.add(row.entrant().tuned(task));
      }
    }
    report.compare(data.name(), search, rows);
  }

  private List<Row> rows(Lineup lineup, Task task) throws IOException {
    if (!opened.containsKey(lineup)) {
      opened.put(lineup, opener.apply(lineup));
    }
    List<Row> rows = new ArrayList<>();
    for (Entrant entrant : opened.get(lineup)) {
      rows.add(entrant.row(task));
    }
    return rows;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(opened.values().stream().flatMap(List::stream).toList());
  }
}
