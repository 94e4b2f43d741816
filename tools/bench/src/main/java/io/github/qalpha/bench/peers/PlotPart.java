package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.OpenIndex;
import io.github.qalpha.harness.Sweep;
import io.github.qalpha.harness.Task;
import io.github.qalpha.output.plot.Plot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** For each set, warm speed against recall, above the cold reads against recall. */
final class PlotPart implements Part {
  private final Layout layout;
  private final int coldQueries;
  private final Timekeeper timekeeper;
  private final List<Plot> warmPlots = new ArrayList<>();
  private final List<Plot> coldPlots = new ArrayList<>();

  PlotPart(Layout layout, int coldQueries, Timekeeper timekeeper) {
    this.layout = layout;
    this.coldQueries = coldQueries;
    this.timekeeper = timekeeper;
  }

  static List<Row> curve(Entrant peer, Task task) throws IOException {
    return Sweep.around(peer.best(task).label(), peer.index().ladders(task)).stream()
        .map(setting -> new Row(peer.title(), peer, setting))
        .toList();
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    Task task = lineup.task();
    Entrant qalpha = lineup.qalpha(layout);
    List<Row> rows = new ArrayList<>();
    DoubleStream.of(0.85, 0.9, 0.95, 0.98, 0.99)
        .forEach(recall -> rows.add(Row.aimingAt(recall, qalpha, task)));
    for (Entrant peer : lineup.peers(layout)) {
      rows.addAll(curve(peer, task));
    }
    Function<Row, Double> speed = timekeeper.warm("plot", lineup, rows);
    Function<Row, ColdRun> cold = Timekeeper.cold(rows, coldQueries, OpenIndex::rescoringFiles);

    String title = lineup.name() + ", " + qalpha.index().segments() + " segments, ";
    Plot.Axis recall = Plot.linear("Recall@10");
    Plot warmPlot = new Plot(title + "warm", recall, Plot.logarithmic("Queries/s"));
    Plot coldPlot = new Plot(title + "raw vectors cold", recall, Plot.logarithmic("KB a query"));
    for (Row row : rows) {
      warmPlot.add(row.label(), row.grade().recall(), speed.apply(row), row.setting().label());
      double kilobytes = cold.apply(row).kilobytes();
      if (kilobytes > 0) {
        coldPlot.add(row.label(), row.grade().recall(), kilobytes, row.setting().label());
      }
    }
    warmPlots.add(warmPlot);
    if (cold.apply(rows.getFirst()).kilobytes() > 0) {
      coldPlots.add(coldPlot);
    }
  }

  @Override
  public void report(Path markdown) throws IOException {
    List<Plot> plots = Stream.concat(warmPlots.stream(), coldPlots.stream()).toList();
    Plot.save(plots, warmPlots.size(), markdown.resolveSibling("peers.svg"));
  }
}
