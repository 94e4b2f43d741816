package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.OpenIndex;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.apache.lucene.util.IOFunction;

/** Times rows, warm or cold, and reports how well the warm speeds repeat. */
final class Timekeeper {
  private final Race.Pace pace;
  private final Notes lastRun;
  private final List<Double> betweenHeats = new ArrayList<>();
  private final List<Double> betweenRuns = new ArrayList<>();

  /** {@code speeds} is a file that holds the last run's, and gets this one's. */
  Timekeeper(Race.Pace pace, Path speeds) throws IOException {
    this.pace = pace;
    lastRun = new Notes(speeds);
  }

  /** Queries per second. */
  Function<Row, Double> warm(String part, Lineup lineup, List<Row> rows) throws IOException {
    for (Row row : rows) {
      lineup.warmUp(row.entrant(), row.setting(), pace);
    }
    Race race = Race.run(rows.stream().map(Row::setting).toList(), pace);
    Map<Row, Double> speeds = new LinkedHashMap<>();
    for (Row row : rows) {
      double speed = race.speed(row.setting());
      speeds.put(row, speed);
      betweenHeats.add(race.disagreement(row.setting()));
      String key =
          String.join(
              " ",
              QalphaVectorsFormat.kernels(),
              part,
              lineup.name(),
              row.entrant().segments(),
              row.label(),
              row.setting().label());
      lastRun
          .get(key)
          .map(Double::parseDouble)
          .ifPresent(last -> betweenRuns.add(Math.max(last / speed, speed / last) - 1));
      lastRun.put(key, Double.toString(speed));
    }
    return row -> Objects.requireNonNull(speeds.get(row));
  }

  /** With the chosen files evicted before each query; not a number where that cannot be done. */
  static Function<Row, ColdRun> cold(
      List<Row> rows, int queries, IOFunction<OpenIndex, List<Path>> evicted) throws IOException {
    List<ColdRun.Entry> entries = new ArrayList<>();
    for (Row row : rows) {
      OpenIndex index = row.entrant().index();
      entries.add(new ColdRun.Entry(row.setting(), index, evicted.apply(index)));
    }
    Map<Setting, ColdRun> runs = ColdRun.measure(entries, queries);
    return row -> runs.getOrDefault(row.setting(), new ColdRun(Double.NaN, Double.NaN));
  }

  Table agreement() {
    String within = Text.format("Within %.0f%%", 100 * Race.AGREEMENT);
    Table table =
        new Table("How well warm speeds repeat", "Between", "Speeds", within, "Median", "Worst");
    addRow(table, "The last two heats of this run", betweenHeats);
    addRow(table, "This run and the last one into this folder", betweenRuns);
    return table;
  }

  private static void addRow(Table table, String label, List<Double> differences) {
    double[] sorted = differences.stream().mapToDouble(Double::doubleValue).sorted().toArray();
    if (sorted.length > 0) {
      table.row(
          label,
          sorted.length,
          DoubleStream.of(sorted).filter(difference -> difference <= Race.AGREEMENT).count(),
          Table.percent(sorted[sorted.length / 2]),
          Table.percent(sorted[sorted.length - 1]));
    }
  }
}
