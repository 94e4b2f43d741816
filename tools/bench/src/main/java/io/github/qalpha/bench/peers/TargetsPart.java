package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.Task;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** How closely a set's queries follow the {@code recall} option, and what it costs. */
final class TargetsPart implements Part {
  private final List<Layout> layouts;
  private final Timekeeper timekeeper;
  private final Table table =
      new Table(
          "By target: recall@10 / queries under 0.7 / warm queries/s",
          "Set",
          "Segments",
          "`recall=0.9`",
          "Untuned, 0.95",
          "`recall=0.99`");

  TargetsPart(Layout live, Timekeeper timekeeper) {
    this.layouts = Stream.of(new Layout(1), live).distinct().toList();
    this.timekeeper = timekeeper;
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    Task task = lineup.task();
    for (Layout layout : layouts) {
      Entrant qalpha = lineup.qalpha(layout);
      List<Row> rows =
          List.of(
              Row.aimingAt(0.9, qalpha, task),
              Row.untuned(qalpha, task),
              Row.aimingAt(0.99, qalpha, task));
      Function<Row, Double> speed = timekeeper.warm("targets", lineup, rows);
      List<String> cells = new ArrayList<>(List.of(lineup.name(), qalpha.segments()));
      for (Row row : rows) {
        cells.add(
            Text.format(
                "%.3f / %s / %s",
                row.grade().recall(),
                Table.percent(row.grade().poorShare()),
                Table.format(speed.apply(row))));
      }
      table.row(cells.toArray());
    }
  }

  @Override
  public void report(Path markdown) throws IOException {
    table.appendTo(markdown);
  }
}
