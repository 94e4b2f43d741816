package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.peers.Contender.Index;
import io.github.qalpha.bench.report.CpuClock;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import java.io.IOException;
import java.nio.file.Path;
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
    grow(data, "keep the model", generation -> "auto", table);
    // Another seed is another option string, so no model is reused.
    grow(data, "retrain", generation -> "auto,seed=" + generation, table);
    table.appendTo(folders.fresh("merges.md"));
    return 0;
  }

  private void grow(DataSet data, String label, IntFunction<String> options, Table table)
      throws IOException {
    Path folder = folders.cache().resolve("merges");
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
    try (Index index = Qalpha.contender(QalphaVectorsFormat::new).open(data, folder)) {
      Sweep sweep = new Sweep(index, data.queries(), data.truth(), RowFilter.NONE);
      sweep.warmUp(Qalpha.untuned(index.ladders()), 3);
      Sweep.Point point = sweep.measure(Qalpha.untuned(index.ladders()));
      table.row(label, seconds, copying, point.recall(), point.speed());
    }
    IOUtils.rm(folder);
  }

  private static int reusedCodes(Directory directory) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      return QalphaSegmentStats.of(reader.leaves().get(0).reader(), LuceneContender.FIELD)
          .orElseThrow()
          .reusedCodes();
    }
  }
}
