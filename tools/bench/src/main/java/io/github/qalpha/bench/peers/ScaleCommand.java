package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.data.Perturbed;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaHeapPart;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.harness.CpuClock;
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
import java.util.concurrent.Callable;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** How build and query time grow with one segment's size. */
@Command(
    name = "scale",
    description = "One segment of each size, grown from a set by adding noise.")
public final class ScaleCommand implements Callable<Integer> {
  private static final int QUERIES = 300;

  @Parameters(paramLabel = "SET", description = "A folder of TEXMEX files.")
  private Path set = Path.of("");

  @Option(
      names = "--sizes",
      split = ",",
      description = "Vectors in each segment (default: ${DEFAULT-VALUE}).")
  private List<Integer> sizes = List.of(1_000_000, 10_000_000);

  @Mixin private Folders folders = new Folders();

  private record Segment(int size, double buildSeconds, TrialIndex index, Setting untuned) {}

  @Override
  public Integer call() throws IOException {
    DataSet real = DataSet.read(set, Integer.MAX_VALUE, QUERIES);
    Lineup.QALPHA.warmUp(real.workload(), Progress.SILENT);
    List<Segment> segments = new ArrayList<>();
    for (int size : sizes) {
      Workload data =
          new Workload(new Perturbed(real, size), real.queries(), real.workload().similarity());
      double seconds = buildByMerging(data, folder(size));
      TrialIndex index = Lineup.QALPHA.open(data, folder(size));
      Task task = Task.of(data, 10, Progress.SILENT);
      segments.add(new Segment(size, seconds, index, QalphaContender.untuned(index, task)));
    }
    report(segments);
    for (Segment segment : segments) {
      segment.index().close();
      IOUtils.rm(folder(segment.size()));
    }
    return 0;
  }

  private Path folder(int size) {
    return folders.cache().resolve("scale-" + size);
  }

  /** Flushes without training, then merges once: the way to a segment larger than the heap. */
  private static double buildByMerging(Workload data, Path folder) throws IOException {
    IOUtils.rm(folder);
    double start = CpuClock.threadSeconds();
    try (Directory directory = new MMapDirectory(folder)) {
      IndexWriterConfig loading =
          TrialWriter.config(QalphaVectorsFormat.of("auto,min=" + Integer.MAX_VALUE));
      // At least two segments, or there would be no merge to train in.
      loading.setMaxBufferedDocs(Math.max(2, data.base().size() / 2));
      loading.setRAMBufferSizeMB(128).setMergePolicy(NoMergePolicy.INSTANCE);
      try (IndexWriter writer = new IndexWriter(directory, loading)) {
        for (int row = 0; row < data.base().size(); row++) {
          TrialWriter.add(writer, data, row);
        }
      }
      IndexWriterConfig merging = TrialWriter.config(new QalphaVectorsFormat());
      LogDocMergePolicy allAtOnce = new LogDocMergePolicy();
      allAtOnce.setMergeFactor(10_000);
      allAtOnce.setNoCFSRatio(0);
      try (IndexWriter writer = new IndexWriter(directory, merging.setMergePolicy(allAtOnce))) {
        writer.forceMerge(1);
      }
    }
    return CpuClock.threadSeconds() - start;
  }

  private void report(List<Segment> segments) throws IOException {
    Race race = Race.run(segments.stream().map(Segment::untuned).toList(), Race.Pace.CAREFUL);
    String title =
        "One segment, with a heap of " + (Runtime.getRuntime().maxMemory() >> 20) + " MB";
    Table table =
        new Table(
            title,
            "Vectors",
            "Build, CPU s",
            "Bytes per vector",
            "Heap held, KB",
            "Recall@10",
            "Query, ms",
            "Raw vectors read");
    for (Segment segment : segments) {
      Grade grade = Grade.of(segment.untuned());
      table.row(
          (double) segment.size(),
          segment.buildSeconds(),
          (double) segment.index().searchBytes() / segment.size(),
          QalphaHeapPart.bytes(segment.index().stats().orElseThrow().heap()) / 1024.0,
          grade.recall(),
          1e3 / race.speed(segment.untuned()),
          grade.rawVectorsRead());
    }
    table.printAndAppendTo(folders.fresh("scale.md"));
  }
}
