package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.harness.CpuClock;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import io.github.qalpha.harness.TrialWriter;
import io.github.qalpha.output.Progress;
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
    DataSet data = DataSet.read(set, Integer.MAX_VALUE, DataSet.USUAL_QUERIES);
    Lineup.QALPHA.warmUp(data.workload(), Progress.SILENT);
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
    Task task = Task.of(data.workload(), 10, Progress.SILENT);
    List<Setting> settings =
        grown.stream().map(one -> QalphaContender.untuned(one.index(), task)).toList();
    Race race = Race.run(settings, Race.Pace.CAREFUL);
    for (int i = 0; i < grown.size(); i++) {
      Grown one = grown.get(i);
      Setting setting = settings.get(i);
      table.row(
          one.label(),
          one.mergeSeconds(),
          one.copying(),
          Grade.of(setting).recall(),
          race.speed(setting));
      one.index().close();
    }
    IOUtils.rm(scratch());
    table.printAndAppendTo(folders.fresh("merges.md"));
    return 0;
  }

  private Path scratch() {
    return folders.cache().resolve("merges");
  }

  /** An index, what its merges cost, and how many of those copied codes. */
  private record Grown(String label, TrialIndex index, double mergeSeconds, int copying) {}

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
            TrialWriter.config(QalphaVectorsFormat.of(options.apply(generation)));
        try (IndexWriter writer = new IndexWriter(directory, TrialWriter.withLargeBuffer(config))) {
          for (; added < end; added++) {
            TrialWriter.add(writer, data.workload(), added);
          }
          writer.flush();
          double start = CpuClock.threadSeconds();
          writer.forceMerge(1);
          seconds += CpuClock.threadSeconds() - start;
        }
        copying += reusedCodes(directory) > 0 ? 1 : 0;
      }
    }
    return new Grown(label, Lineup.QALPHA.open(data.workload(), folder), seconds, copying);
  }

  private static int reusedCodes(Directory directory) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      return QalphaSegmentStats.of(reader.leaves().get(0).reader(), TrialWriter.FIELD)
          .orElseThrow()
          .reusedCodes();
    }
  }
}
