package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.report.CpuClock;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** What merges save by keeping a large input's model, and what it costs in recall. */
@Command(
    name = "merges",
    description = "Twenty generations of merges, reusing codes and retraining.")
public final class MergesCommand implements Callable<Integer> {
  private static final int GENERATIONS = 20;

  @Parameters(paramLabel = "SET", description = "A folder of TEXMEX files.")
  private Path set = Path.of("");

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    DataSet data = DataSet.read(set, Integer.MAX_VALUE, 1000);
    BuiltIndex.built(
        Qalpha.contender(QalphaVectorsFormat::new),
        data.firstUnjudged(20_000),
        folders.cache(),
        false);
    String title =
        data.name() + ": half in one segment, the rest merged into it in " + GENERATIONS + " steps";
    Table table =
        new Table(
            title,
            "Merges",
            "Merge CPU s",
            "Merges that copied",
            "Recall@10 at the end",
            "Queries/s");
    List<Grown> grown =
        List.of(
            grow(data, "keep the model", generation -> "auto"),
            // Another seed is another option string, so no model is reused.
            grow(data, "retrain", generation -> "auto,seed=" + generation));
    try (Race race = new Race(data, grown.stream().map(Grown::index).toList())) {
      List<Sweep.Point> points =
          race.run(RowFilter.NONE, name -> true).stream()
              .filter(result -> result.label().equals(Qalpha.UNTUNED))
              .map(Race.Result::point)
              .toList();
      for (int i = 0; i < grown.size(); i++) {
        Grown one = grown.get(i);
        table.row(
            one.label(),
            one.index().cpuSeconds(),
            one.copying(),
            points.get(i).recall(),
            points.get(i).speed());
      }
    }
    IOUtils.rm(scratch());
    table.appendTo(folders.fresh("merges.md"));
    return 0;
  }

  private Path scratch() {
    return folders.cache().resolve("merges");
  }

  /** An index whose cost is that of its merges, and how many of those copied codes. */
  private record Grown(String label, BuiltIndex index, int copying) {}

  private Grown grow(DataSet data, String label, IntFunction<String> options) throws IOException {
    Path folder = scratch().resolve(label);
    IOUtils.rm(folder);
    int size = data.base().size();
    double seconds = 0;
    int copying = 0;
    try (Directory directory = new MMapDirectory(folder)) {
      for (int generation = 0, added = 0; generation <= GENERATIONS; generation++) {
        int end = (int) ((long) size * (GENERATIONS + generation) / (2 * GENERATIONS));
        IndexWriterConfig config =
            LuceneContender.config(QalphaVectorsFormat.of(options.apply(generation)));
        try (IndexWriter writer = new IndexWriter(directory, config.setRAMBufferSizeMB(1900))) {
          LuceneContender.add(writer, data, added, end);
          writer.flush();
          double start = CpuClock.processSeconds();
          writer.forceMerge(1);
          seconds += CpuClock.processSeconds() - start;
        }
        added = end;
        copying += reusedCodes(directory) > 0 ? 1 : 0;
      }
    }
    return new Grown(
        label,
        BuiltIndex.describe(Qalpha.contender(QalphaVectorsFormat::new), data, folder, seconds),
        copying);
  }

  private static int reusedCodes(Directory directory) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      return QalphaSegmentStats.of(reader.leaves().get(0).reader(), LuceneContender.FIELD)
          .orElseThrow()
          .reusedCodes();
    }
  }
}
