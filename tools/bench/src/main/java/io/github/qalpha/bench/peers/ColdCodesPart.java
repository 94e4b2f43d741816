package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.OpenIndex;
import io.github.qalpha.harness.Race;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** A query that finds nothing of the vector files in memory: no codes, and no graph. */
final class ColdCodesPart implements Part {
  private final Layout layout;
  private final int queries;
  private final Race.Pace pace;
  private final Table table =
      new Table("Codes cold as well", "Set", "Format", "Cold KB", "Cold ms");

  ColdCodesPart(Layout layout, int queries, Race.Pace pace) {
    this.pace = pace;
    this.layout = layout;
    this.queries = queries;
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    List<Row> rows = Row.untunedAndPeers(lineup, layout, lineup.task());
    for (Row row : rows) {
      lineup.warmUp(row.entrant(), row.setting(), pace);
    }
    Function<Row, ColdRun> cold = Timekeeper.cold(rows, queries, OpenIndex::files);
    for (Row row : rows) {
      table.row(lineup.name(), row.label(), cold.apply(row).kilobytes(), cold.apply(row).millis());
    }
  }

  @Override
  public void report(Path markdown) throws IOException {
    table.appendTo(markdown);
  }
}
