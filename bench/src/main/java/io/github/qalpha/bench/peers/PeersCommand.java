package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.data.Lifted;
import io.github.qalpha.bench.peers.Contender.Index;
import io.github.qalpha.bench.peers.Contender.Setting;
import io.github.qalpha.bench.peers.Race.Result;
import io.github.qalpha.bench.peers.Sweep.Point;
import io.github.qalpha.bench.report.Plot;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaVectorsFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The main benchmark. */
@Command(name = "peers", description = "Qalpha beside Lucene's HNSW, DiskBBQ and JVector.")
public final class PeersCommand implements Callable<Integer> {
  private static final String LIVE_PEER = "1-bit-hnsw";

  @Parameters(arity = "1..*", paramLabel = "SET", description = "Folders of TEXMEX files.")
  private List<Path> sets = List.of();

  @Option(names = "--vectors", description = "Use only the first so many of each set.")
  private int maxVectors = Integer.MAX_VALUE;

  @Option(
      names = "--without",
      split = ",",
      paramLabel = "PEER",
      description = "Peers to leave out.")
  private Set<String> without = Set.of();

  @Option(names = "--one-segment-only", description = "Leave out the filters and the live index.")
  private boolean oneSegmentOnly;

  @Option(
      names = "--lift",
      paramLabel = "DIMENSIONS",
      description = "Map the vectors to so many dimensions first.")
  private int liftedDimensions;

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    Path report = folders.fresh("peers.md");
    Contender qalpha = Qalpha.contender(QalphaVectorsFormat::new);
    List<Contender> peers =
        Peers.all().stream().filter(peer -> !without.contains(peer.name())).toList();
    List<Plot> plots = new ArrayList<>();
    for (Path folder : sets) {
      DataSet real = DataSet.read(folder, maxVectors, 1000);
      DataSet data = liftedDimensions > 0 ? Lifted.of(real, liftedDimensions) : real;

      List<BuiltIndex> indexes = indexes(data, qalpha, peers, false);
      try (Race race = new Race(data, indexes)) {
        List<Result> results = race.run(RowFilter.NONE, name -> true);
        table(data.name() + ", one segment", results).appendTo(report);
        plots.add(plot(data.name(), results));
        for (RowFilter filter : oneSegmentOnly ? List.<RowFilter>of() : RowFilter.SELECTIVE) {
          String title = data.name() + ", filter passing " + filter.percent() + "%";
          table(title, race.run(filter, Set.of(Qalpha.NAME, LIVE_PEER)::contains)).appendTo(report);
        }
      }
      effort(data, indexes.get(0)).appendTo(report);
      if (!oneSegmentOnly) {
        List<Contender> livePeers =
            peers.stream().filter(peer -> peer.name().equals(LIVE_PEER)).toList();
        try (Race race = new Race(data, indexes(data, qalpha, livePeers, true))) {
          table(data.name() + ", live index", race.run(RowFilter.NONE, name -> true))
              .appendTo(report);
        }
      }
    }
    Plot.save(plots, folders.fresh("peers.png"));
    return 0;
  }

  /** Qalpha's is always built anew, and comes first. */
  private List<BuiltIndex> indexes(
      DataSet data, Contender qalpha, List<Contender> peers, boolean live) throws IOException {
    List<BuiltIndex> indexes = new ArrayList<>();
    indexes.add(BuiltIndex.built(qalpha, data, folders.cache(), live));
    for (Contender peer : peers) {
      indexes.add(BuiltIndex.keptOrBuilt(peer, data, folders.cache(), live));
    }
    return indexes;
  }

  private static Table table(String title, List<Result> results) {
    Table table =
        new Table(
            title,
            "Format",
            "Setting",
            "Recall@10",
            "Queries/s",
            "p99, ms",
            "Bytes per vector",
            "Build, CPU s",
            "Heap, MB");
    for (Result result : results) {
      Point point = result.point();
      BuiltIndex built = result.runner().built();
      table.row(
          result.label(),
          point.setting().label(),
          point.recall(),
          point.speed(),
          point.p99Millis(),
          built.bytesPerVector(),
          built.cpuSeconds(),
          Math.round(10 * result.runner().heapMegabytes()) / 10f);
    }
    return table;
  }

  private static Plot plot(String title, List<Result> results) throws IOException {
    Plot plot = new Plot(title, Plot.linear("Recall@10"), Plot.logarithmic("Queries/s"));
    for (Result result : results) {
      if (!result.label().equals(Qalpha.UNTUNED)) {
        List<Point> points =
            new ArrayList<>(
                result.sweep().curve(result.point().setting(), result.runner().ladders()));
        points.add(result.point());
        points.stream()
            .filter(point -> point.recall() >= 0.85)
            .forEach(point -> plot.add(result.label(), point.recall(), point.speed()));
      }
    }
    return plot;
  }

  /** How closely real queries follow the recall target, and what a larger k buys. */
  private static Table effort(DataSet data, BuiltIndex built) throws IOException {
    List<LuceneContender.Knob> knobs = new ArrayList<>();
    Stream.of(0.9, 0.95, 0.99).forEach(recall -> knobs.add(Qalpha.aimingAt(recall)));
    Stream.of(20, 30, 50, 100, 200).forEach(k -> knobs.add(Qalpha.asking("k=" + k, k)));
    Table table = new Table(data.name() + ", Qalpha's effort", "Setting", "Recall@10", "Queries/s");
    try (Index index =
        new LuceneContender(Qalpha.NAME, QalphaVectorsFormat::new, List.of(knobs))
            .open(data, built.folder())) {
      Sweep sweep = new Sweep(index, data.queries(), data.truth(), RowFilter.NONE);
      for (Setting setting : index.ladders().get(0)) {
        sweep.warmUp(setting, 0.2);
        Point point = sweep.measure(setting);
        table.row(setting.label(), point.recall(), point.speed());
      }
    }
    return table;
  }
}
