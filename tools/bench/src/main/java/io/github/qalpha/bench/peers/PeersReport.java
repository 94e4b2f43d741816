package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.peers.Entrant.Row;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.TrialIndex;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.lucene.util.Version;

/** Times rows side by side, and tabulates their figures and Qalpha's ratios to the peers. */
final class PeersReport {
  private static final ColdRun NOT_COLD = new ColdRun(Double.NaN, Double.NaN);

  private final Race.Pace pace;
  private final int coldQueries;
  private final Table ratios =
      new Table(
          "Qalpha over its peers",
          "Set",
          "Search",
          "Layout",
          "Format",
          "Setting",
          "Recall",
          "Best peer",
          "Its recall",
          "Queries/s over its",
          "Bytes over the smallest peer's",
          "Build CPU over 1-bit HNSW's");
  private final Table growth =
      new Table(
          "Ten times the vectors",
          "Set",
          "Layout",
          "Format",
          "Recall of the tenth",
          "Recall",
          "Time over the tenth's");
  private final Table figures =
      new Table(
          "Figures",
          "Set",
          "Search",
          "Layout",
          "Format",
          "Setting",
          "Segments",
          "Recall",
          "Queries/s",
          "Codes scanned",
          "Raw vectors read",
          "Cold KB",
          "Cold ms",
          "Bytes per vector",
          "With raw vectors",
          "Build, CPU s");
  private double disagreement;

  /** With no cold queries, the cold columns stay empty. */
  PeersReport(Race.Pace pace, int coldQueries) {
    this.pace = pace;
    this.coldQueries = coldQueries;
  }

  void compare(String set, String search, List<Row> rows) throws IOException {
    Race race = race(rows);
    List<Row> peers = rows.stream().filter(row -> !row.entrant().isQalpha()).toList();
    for (Row row : rows) {
      addFigures(set, search, row, race);
      if (row.entrant().isQalpha() && !peers.isEmpty()) {
        addRatios(set, search, row, peers, race);
      }
    }
  }

  /** The lists have a row for each format: on a set, and on its first tenth. */
  void compareSizes(String set, List<Row> whole, List<Row> tenth) throws IOException {
    Race race = race(Stream.concat(whole.stream(), tenth.stream()).toList());
    for (int i = 0; i < whole.size(); i++) {
      Row large = whole.get(i);
      Row small = tenth.get(i);
      addFigures(set, "first tenth", small, race);
      growth.row(
          set,
          large.entrant().folder().layout(),
          large.entrant().title(),
          small.grade().recall(),
          large.grade().recall(),
          race.speed(small.setting()) / race.speed(large.setting()));
    }
  }

  private Race race(List<Row> rows) throws IOException {
    Race race = Race.run(rows.stream().map(Row::setting).toList(), pace);
    disagreement = Math.max(disagreement, race.disagreement());
    return race;
  }

  private void addFigures(String set, String search, Row row, Race race) throws IOException {
    Entrant entrant = row.entrant();
    ColdRun cold = coldQueries == 0 ? NOT_COLD : cold(row.setting(), entrant.index());
    figures.row(
        set,
        search,
        entrant.folder().layout(),
        entrant.title(),
        row.setting().label(),
        entrant.index().segments(),
        row.grade().recall(),
        race.speed(row.setting()),
        row.grade().codesScanned(),
        row.grade().rawVectorsRead(),
        cold.kilobytes(),
        cold.millis(),
        entrant.bytesPerVector(),
        (double) entrant.index().diskBytes() / entrant.vectors(),
        entrant.buildSeconds());
  }

  private ColdRun cold(Setting setting, TrialIndex index) throws IOException {
    return ColdRun.measure(setting, index, coldQueries).orElse(NOT_COLD);
  }

  private void addRatios(String set, String search, Row ours, List<Row> peers, Race race)
      throws IOException {
    // The fastest of those that reach the target; if none does, the one of most recall.
    Row best =
        Collections.max(
            peers,
            Comparator.comparingDouble(
                    (Row peer) -> Math.min(peer.grade().recall(), Entrant.TARGET))
                .thenComparingDouble(peer -> race.speed(peer.setting())));
    double leastBytes = Double.POSITIVE_INFINITY;
    double graphSeconds = Double.NaN;
    for (Row peer : peers) {
      leastBytes = Math.min(leastBytes, peer.entrant().bytesPerVector());
      if (peer.entrant().folder().contender() instanceof OneBitHnsw) {
        graphSeconds = peer.entrant().buildSeconds();
      }
    }
    ratios.row(
        set,
        search,
        ours.entrant().folder().layout(),
        ours.entrant().title(),
        ours.setting().label(),
        ours.grade().recall(),
        best.entrant().title(),
        best.grade().recall(),
        race.speed(ours.setting()) / race.speed(best.setting()),
        ours.entrant().bytesPerVector() / leastBytes,
        ours.entrant().buildSeconds() / graphSeconds);
  }

  void write(Path markdown) throws IOException {
    Files.writeString(
        markdown,
        Text.format(
            "Lucene %s on Java %s; kernels: %s. Two heats differed by at most %.0f%% on a speed.%n%n",
            Version.LATEST, Runtime.version(), QalphaVectorsFormat.kernels(), 100 * disagreement));
    for (Table table : List.of(ratios, growth, figures)) {
      table.appendTo(markdown);
    }
  }
}
