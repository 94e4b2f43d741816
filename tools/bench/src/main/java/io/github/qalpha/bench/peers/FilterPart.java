package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** A filter that passes one document in a hundred, and whether a lower target is ever slower. */
final class FilterPart implements Part {
  private final Layout layout;
  private final Timekeeper timekeeper;
  private final Table figures =
      new Table(
          "A filter that passes 1%",
          "Set", "Format", "Setting", "Recall@10", "Warm queries/s", "Raw vectors read");
  private final Table targets =
      new Table(
          "The same filter: warm queries/s by target",
          "Set",
          "`recall=0.8`",
          "`recall=0.9`",
          "Untuned, 0.95",
          "`recall=0.99`",
          "A lower target is slower");

  FilterPart(Layout layout, Timekeeper timekeeper) {
    this.layout = layout;
    this.timekeeper = timekeeper;
  }

  static Task task(Lineup lineup) throws IOException {
    return lineup.task(FEW_QUERIES, 10, RowFilter.ONE_PERCENT);
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    Task task = task(lineup);
    List<Row> rows = Row.untunedAndPeers(lineup, layout, task);
    Entrant qalpha = lineup.qalpha(layout);
    List<Row> rising =
        List.of(
            Row.aimingAt(0.8, qalpha, task),
            Row.aimingAt(0.9, qalpha, task),
            rows.getFirst(),
            Row.aimingAt(0.99, qalpha, task));
    Function<Row, Double> speed =
        timekeeper.warm(
            "filter", lineup, Stream.concat(rows.stream(), rising.stream()).distinct().toList());
    for (Row row : rows) {
      figures.row(
          lineup.name(),
          row.label(),
          row.setting().label(),
          row.grade().recall(),
          speed.apply(row),
          row.grade().rawVectorsRead());
    }
    List<Double> speeds = rising.stream().map(speed).toList();
    List<Object> cells = new ArrayList<>(List.of(lineup.name()));
    cells.addAll(speeds);
    cells.add(slowdown(speeds));
    targets.row(cells.toArray());
  }

  /** In words, the most by which a later speed exceeds an earlier one. */
  static String slowdown(List<Double> speedsByRisingTarget) {
    double slowest = Double.POSITIVE_INFINITY;
    double excess = 0;
    for (double speed : speedsByRisingTarget) {
      excess = Math.max(excess, speed / slowest - 1);
      slowest = Math.min(slowest, speed);
    }
    if (excess == 0) {
      return "No";
    }
    return (excess <= Race.AGREEMENT ? "Within the noise: " : "**Yes**: ") + Table.percent(excess);
  }

  @Override
  public void report(Path markdown) throws IOException {
    figures.appendTo(markdown);
    targets.appendTo(markdown);
  }
}
