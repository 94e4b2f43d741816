package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.OpenIndex;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** What more segments cost untuned Qalpha, with its own query and with the stock one. */
final class SegmentsPart implements Part {
  private final int coldQueries;
  private final Timekeeper timekeeper;
  private final Table table =
      new Table(
          "Qalpha by the number of segments",
          "Set",
          "Segments",
          "Recall@10",
          "Warm queries/s",
          "Raw vectors read",
          "Cold KB",
          "Cold KB over one segment's",
          "Bytes per vector",
          "Stock query: warm queries/s",
          "Stock query: raw vectors read");

  SegmentsPart(int coldQueries, Timekeeper timekeeper) {
    this.coldQueries = coldQueries;
    this.timekeeper = timekeeper;
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    List<Row> own = new ArrayList<>();
    List<Row> stock = new ArrayList<>();
    for (int segments : List.of(1, 10, 30)) {
      Entrant qalpha = lineup.qalpha(new Layout(segments));
      own.add(Row.untuned(qalpha, lineup.task()));
      stock.add(Row.stockQuery(qalpha, lineup.task()));
    }
    Function<Row, Double> speed =
        timekeeper.warm("segments", lineup, Stream.concat(own.stream(), stock.stream()).toList());
    Function<Row, ColdRun> cold = Timekeeper.cold(own, coldQueries, OpenIndex::rescoringFiles);
    for (int i = 0; i < own.size(); i++) {
      Row row = own.get(i);
      table.row(
          lineup.name(),
          row.entrant().segments(),
          row.grade().recall(),
          speed.apply(row),
          row.grade().rawVectorsRead(),
          cold.apply(row).kilobytes(),
          cold.apply(row).kilobytes() / cold.apply(own.getFirst()).kilobytes(),
          row.entrant().bytesPerVector(),
          speed.apply(stock.get(i)),
          stock.get(i).grade().rawVectorsRead());
    }
  }

  @Override
  public void report(Path markdown) throws IOException {
    table.appendTo(markdown);
  }
}
