package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.OpenIndex;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** The hundred nearest, with the peers tuned again for that. */
final class HundredPart implements Part {
  private final Layout layout;
  private final int coldQueries;
  private final Timekeeper timekeeper;
  private final Table table =
      new Table(
          "k=100",
          "Set",
          "Format",
          "Setting",
          "Recall@100",
          "Warm queries/s",
          "Raw vectors read",
          "Cold KB");

  HundredPart(Layout layout, int coldQueries, Timekeeper timekeeper) {
    this.layout = layout;
    this.coldQueries = coldQueries;
    this.timekeeper = timekeeper;
  }

  static Task task(Lineup lineup) throws IOException {
    return lineup.task(FEW_QUERIES, 100, RowFilter.NONE);
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    List<Row> rows = Row.untunedAndPeers(lineup, layout, task(lineup));
    Function<Row, Double> speed = timekeeper.warm("k100", lineup, rows);
    Function<Row, ColdRun> cold = Timekeeper.cold(rows, coldQueries, OpenIndex::rescoringFiles);
    for (Row row : rows) {
      table.row(
          lineup.name(),
          row.label(),
          row.setting().label(),
          row.grade().recall(),
          speed.apply(row),
          row.grade().rawVectorsRead(),
          cold.apply(row).kilobytes());
    }
  }

  @Override
  public void report(Path markdown) throws IOException {
    table.appendTo(markdown);
  }
}
