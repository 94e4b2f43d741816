package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.Layout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Stream;

/** One query at a time, on a searcher whose executor adds a second thread. */
final class ThreadsPart implements Part {
  private final Layout layout;
  private final Timekeeper timekeeper;
  private final Table table =
      new Table(
          "Warm queries/s by the wall clock",
          "Set",
          "Format",
          "One thread",
          "Two threads",
          "Ratio");

  ThreadsPart(Layout layout, Timekeeper timekeeper) {
    this.layout = layout;
    this.timekeeper = timekeeper;
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    try (ExecutorService helper = Executors.newSingleThreadExecutor()) {
      List<Row> alone = Row.untunedAndPeers(lineup, layout, lineup.task());
      List<Row> helped =
          Row.untunedAndPeers(lineup, layout, lineup.task().on(helper)).stream()
              .map(row -> new Row(row.label() + ", two threads", row.entrant(), row.setting()))
              .toList();
      Function<Row, Double> speed =
          timekeeper.warm(
              "threads", lineup, Stream.concat(alone.stream(), helped.stream()).toList());
      for (int i = 0; i < alone.size(); i++) {
        double one = speed.apply(alone.get(i));
        double two = speed.apply(helped.get(i));
        table.row(lineup.name(), alone.get(i).label(), one, two, two / one);
      }
    }
  }

  @Override
  public void report(Path markdown) throws IOException {
    table.appendTo(markdown);
  }
}
