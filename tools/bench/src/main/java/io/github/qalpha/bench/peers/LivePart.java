package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.OpenIndex;
import io.github.qalpha.harness.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** The headline: every format on each layout, warm and with the raw vectors cold. */
final class LivePart implements Part {
  private final List<Layout> layouts;
  private final int coldQueries;
  private final Timekeeper timekeeper;
  private final Table figures =
      new Table(
          "Live indexes",
          "Set",
          "Segments",
          "Format",
          "Setting",
          "Recall@10",
          "Warm queries/s",
          "Raw vectors read",
          "Cold KB",
          "Cold ms",
          "Bytes per vector",
          "Indexing, CPU s",
          "RAM per vector");
  private final Table ratios =
      new Table(
          "Untuned Qalpha over each peer",
          "Set",
          "Segments",
          "Peer",
          "Warm queries/s",
          "Cold KB",
          "Cold ms",
          "Bytes per vector",
          "Indexing CPU");

  LivePart(List<Layout> layouts, int coldQueries, Timekeeper timekeeper) {
    this.layouts = layouts;
    this.coldQueries = coldQueries;
    this.timekeeper = timekeeper;
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    for (Layout layout : layouts) {
      measure(lineup, layout);
    }
  }

  private void measure(Lineup lineup, Layout layout) throws IOException {
    Task task = lineup.task();
    List<Row> rows = Row.untunedAndPeers(lineup, layout, task);
    Row ours = rows.getFirst();
    Entrant qalpha = ours.entrant();
    rows.addAll(1, List.of(Row.best(qalpha, task), Row.stockQuery(qalpha, task)));

    Function<Row, Double> speed = timekeeper.warm("live", lineup, rows);
    Function<Row, ColdRun> cold = Timekeeper.cold(rows, coldQueries, OpenIndex::rescoringFiles);
    for (Row row : rows) {
      Entrant entrant = row.entrant();
      figures.row(
          lineup.name(),
          entrant.segments(),
          row.label(),
          row.setting().label(),
          row.grade().recall(),
          speed.apply(row),
          row.grade().rawVectorsRead(),
          cold.apply(row).kilobytes(),
          cold.apply(row).millis(),
          entrant.bytesPerVector(),
          entrant.buildSeconds(),
          entrant.ramPerVector());
      if (!entrant.equals(qalpha)) {
        ratios.row(
            lineup.name(),
            qalpha.segments(),
            row.label() + (row.grade().recall() < Entrant.TARGET ? ", short of the recall" : ""),
            speed.apply(ours) / speed.apply(row),
            cold.apply(ours).kilobytes() / cold.apply(row).kilobytes(),
            cold.apply(ours).millis() / cold.apply(row).millis(),
            qalpha.bytesPerVector() / entrant.bytesPerVector(),
            qalpha.buildSeconds() / entrant.buildSeconds());
      }
    }
  }

  @Override
  public void report(Path markdown) throws IOException {
    ratios.appendTo(markdown);
    figures.appendTo(markdown);
  }
}
