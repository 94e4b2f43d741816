package io.github.qalpha.bench.raw;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.QalphaOptions.Raw;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import io.github.qalpha.harness.TrialWriter;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Each width of raw vector after many merges, graded by the neighbours of the original floats. */
@Command(name = "raw", description = "Disk, recall and speed of raw=bfloat16 and raw=int8.")
public final class RawCommand implements Callable<Integer> {
  private static final int MERGES = 10;
  private static final List<Raw> WIDTHS = List.of(Raw.EXACT, Raw.BFLOAT16, Raw.INT8);

  @Parameters(paramLabel = "SET", description = "A folder of TEXMEX files.")
  private Path set = Path.of("");

  @Option(
      names = "--rotate",
      description = "Rotate the set first, since one that was made from bytes flatters int8.")
  private boolean rotate;

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    DataSet data = DataSet.read(set, Integer.MAX_VALUE, DataSet.USUAL_QUERIES);
    Workload workload = rotate ? rotated(data.workload()) : data.workload();
    Path scratch = folders.cache().resolve("raw");
    List<TrialIndex> indexes = new ArrayList<>();
    IOUtils.rm(scratch);
    try {
      for (Raw raw : WIDTHS) {
        indexes.add(grow(workload, raw, scratch.resolve(raw.toString())));
      }
      String title = data.name() + (rotate ? ", rotated," : "") + " after " + MERGES + " merges";
      compare(title, workload, indexes).printAndAppendTo(folders.fresh("raw.md"));
    } finally {
      IOUtils.close(indexes);
      IOUtils.rm(scratch);
    }
    return 0;
  }

  private static Workload rotated(Workload workload) {
    HadamardRotation rotation = HadamardRotation.random(workload.dimensions(), new Random(-1));
    return new Workload(
        workload.base().stream().map(rotation::apply).toList(),
        workload.queries().stream().map(rotation::apply).toList(),
        workload.similarity());
  }

  /** Half of the vectors go through every merge, and each merge adds a share of the rest. */
  private static TrialIndex grow(Workload workload, Raw raw, Path folder) throws IOException {
    QalphaContender contender = QalphaContender.of(QalphaOptions.AUTO.withRaw(raw));
    long size = workload.base().size();
    try (Directory directory = new MMapDirectory(folder);
        IndexWriter writer =
            new IndexWriter(
                directory, TrialWriter.withLargeBuffer(TrialWriter.config(contender.format())))) {
      for (int merge = 0, row = 0; merge <= MERGES; merge++) {
        for (; row < size * (MERGES + merge) / (2 * MERGES); row++) {
          TrialWriter.add(writer, workload, row);
        }
        writer.forceMerge(1);
      }
    }
    return contender.open(workload, folder);
  }

  private static Table compare(String title, Workload workload, List<TrialIndex> indexes)
      throws IOException {
    Task task = Task.of(workload, 10, Progress.SILENT);
    List<Setting> untuned =
        indexes.stream().map(index -> QalphaContender.untuned(index, task)).toList();
    Race race = Race.run(untuned, Race.Pace.CAREFUL);
    double floatBytes = (double) workload.base().size() * workload.dimensions() * Float.BYTES;
    Table table =
        new Table(
            title,
            "Raw vectors",
            "Disk over the floats'",
            "Recall@10",
            "At recall=0.999",
            "Queries/s",
            "Over the default's");
    for (int i = 0; i < indexes.size(); i++) {
      table.row(
          WIDTHS.get(i),
          indexes.get(i).diskBytes() / floatBytes,
          Grade.of(untuned.get(i)).recall(),
          Grade.of(QalphaContender.aimingAt(0.999, indexes.get(i), task)).recall(),
          race.speed(untuned.get(i)),
          race.speed(untuned.get(i)) / race.speed(untuned.getFirst()));
    }
    return table;
  }
}
