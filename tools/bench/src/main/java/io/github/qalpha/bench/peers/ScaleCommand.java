package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.Computed;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.peers.Entrant.Row;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.ScratchFolder;
import io.github.qalpha.output.Text;
import io.github.qalpha.output.plot.Plot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** How the cost of a query grows with the size of one shard. */
@Command(name = "scale", description = "One shard of each size, grown by mixing a set's vectors.")
public final class ScaleCommand implements Callable<Integer> {
  private static final int QUERIES = 200;

  @Parameters(paramLabel = "SET", description = "A folder of vector files.")
  private Path set = Path.of("");

  @Option(
      names = "--sizes",
      split = ",",
      defaultValue = "130000,1300000,10000000",
      description = "Vectors in each shard (default: ${DEFAULT-VALUE}).")
  private List<Integer> sizes = List.of();

  @Option(names = "--layout", description = "default, merged, or a number of equal segments.")
  private String layout = "default";

  @Option(names = "--options", description = "Qalpha's options (default: ${DEFAULT-VALUE}).")
  private String options = "auto";

  @Option(names = "--quick", description = "Take rough times, to try the command out.")
  private boolean quick;

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    IndexFolder.checkLayout(layout);
    if (Collections.min(sizes) < 1) {
      throw new IllegalArgumentException("each of --sizes must be at least 1");
    }
    QalphaContender qalpha = QalphaContender.of(QalphaOptions.parse(options));
    DataSet real = DataSet.read(set, Integer.MAX_VALUE, QUERIES);
    List<Row> rows = new ArrayList<>();
    try (ScratchFolder scratch = new ScratchFolder()) {
      for (int size : sizes) {
        Workload grown =
            new Workload(
                Computed.mixtures(real.base(), size), real.queries(), real.workload().similarity());
        Lineup lineup = new Lineup(grown, folders.cache());
        // Brute force comes first, since it would push the index out of memory.
        Task task = lineup.nearest();
        rows.add(lineup.open(qalpha, layout, scratch.path()).row(task));
      }
      report(real, rows);
      IOUtils.close(rows.stream().map(Row::entrant).toList());
    }
    return 0;
  }

  private void report(DataSet real, List<Row> rows) throws IOException {
    Race race =
        Race.run(
            rows.stream().map(Row::setting).toList(), quick ? Race.Pace.QUICK : Race.Pace.THOROUGH);
    long heap = Runtime.getRuntime().maxMemory() >> 20;
    Table table =
        new Table(
            real.name() + " in one shard, with " + heap + " MB of usable heap",
            "Vectors",
            "Synthetic neighbours, %",
            "Segments",
            "Recall@10",
            "Query, CPU ms",
            "Codes scanned",
            "Raw vectors read",
            "Heap held, KB",
            "Bytes per vector",
            "Build, CPU s");
    List<Plot> plots =
        Stream.of("CPU ms a query", "Codes scanned", "Raw vectors read", "Heap held, KB")
            .map(name -> new Plot(name, Plot.logarithmic("Vectors, millions"), Plot.linear(name)))
            .toList();
    for (Row row : rows) {
      Entrant entrant = row.entrant();
      double[] plotted = {
        1e3 / race.speed(row.setting()),
        row.grade().codesScanned(),
        row.grade().rawVectorsRead(),
        entrant.index().heapBytes() / 1024.0
      };
      for (int i = 0; i < plotted.length; i++) {
        plots.get(i).add(entrant.title(), entrant.vectors() / 1e6, plotted[i]);
      }
      table.row(
          Text.format("%,d", entrant.vectors()),
          syntheticPercent(row.setting().task(), real.base().size()),
          entrant.index().segments(),
          row.grade().recall(),
          plotted[0],
          plotted[1],
          plotted[2],
          plotted[3],
          entrant.bytesPerVector(),
          entrant.buildSeconds());
    }
    table.printAndAppendTo(folders.fresh("scale.md"));
    Plot.save(plots, 2, folders.fresh("scale.svg"));
  }

  private static double syntheticPercent(Task task, int realRows) {
    IntStream neighbours = task.truth().rows().stream().flatMapToInt(IntStream::of);
    return neighbours.map(row -> row < realRows ? 0 : 100).average().orElseThrow();
  }
}
