package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.data.Perturbed;
import io.github.qalpha.bench.peers.Contender.Index;
import io.github.qalpha.bench.peers.Sweep.Point;
import io.github.qalpha.bench.report.CpuClock;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaVectorsFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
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
  private static final int ROUNDS = 7;

  @Parameters(paramLabel = "SET", description = "A folder of TEXMEX files.")
  private Path set = Path.of("");

  @Option(
      names = "--sizes",
      split = ",",
      description = "Vectors in each segment (default: ${DEFAULT-VALUE}).")
  private List<Integer> sizes = List.of(1_000_000, 10_000_000);

  @Mixin private Folders folders = new Folders();

  private record Segment(
      int size, double buildSeconds, double bytes, Sweep sweep, Point best, Point untuned) {}

  @Override
  public Integer call() throws IOException {
    DataSet real = DataSet.read(set, Integer.MAX_VALUE, QUERIES);
    LuceneContender qalpha = Qalpha.contender(QalphaVectorsFormat::new);
    BuiltIndex.built(qalpha, real.firstUnjudged(20_000), folders.cache(), false);
    List<Segment> segments = new ArrayList<>();
    for (int size : sizes) {
      DataSet data = DataSet.of(real.name(), new Perturbed(real, size), List.of(), real.queries());
      Path folder = folders.cache().resolve("scale-" + size);
      double seconds = buildByMerging(data, folder);
      Index index = qalpha.open(data, folder);
      Sweep sweep = new Sweep(index, data.queries(), data.truth(), RowFilter.NONE);
      sweep.warmUp(Qalpha.untuned(index.ladders()), 4);
      double bytes = qalpha.vectorBytes(folder) / (double) size - Float.BYTES * data.dimensions();
      segments.add(
          new Segment(
              size,
              seconds,
              bytes,
              sweep,
              sweep.best(index.ladders()),
              sweep.measure(Qalpha.untuned(index.ladders()))));
    }
    report(segments);
    for (Segment segment : segments) {
      segment.sweep().index().close();
      IOUtils.rm(folders.cache().resolve("scale-" + segment.size()));
    }
    return 0;
  }

  /** Flushes without training, then merges once: the way to a segment larger than the heap. */
  private static double buildByMerging(DataSet data, Path folder) throws IOException {
    IOUtils.rm(folder);
    double start = CpuClock.processSeconds();
    try (Directory directory = new MMapDirectory(folder)) {
      IndexWriterConfig loading =
          LuceneContender.config(QalphaVectorsFormat.of("auto,min=" + Integer.MAX_VALUE));
      // At least two segments, or there would be no merge to train in.
      loading.setMaxBufferedDocs(Math.max(2, data.base().size() / 2));
      loading.setRAMBufferSizeMB(128).setMergePolicy(NoMergePolicy.INSTANCE);
      try (IndexWriter writer = new IndexWriter(directory, loading)) {
        LuceneContender.add(writer, data, 0, data.base().size());
      }
      IndexWriterConfig merging = LuceneContender.config(new QalphaVectorsFormat());
      LogDocMergePolicy allAtOnce = new LogDocMergePolicy();
      allAtOnce.setMergeFactor(10_000);
      allAtOnce.setNoCFSRatio(0);
      try (IndexWriter writer = new IndexWriter(directory, merging.setMergePolicy(allAtOnce))) {
        writer.forceMerge(1);
      }
    }
    return CpuClock.processSeconds() - start;
  }

  private void report(List<Segment> segments) throws IOException {
    double[][] speeds = new double[segments.size()][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < speeds.length; i++) {
        speeds[i][round] =
            segments.get(i).sweep().measure(segments.get(i).best().setting()).speed();
      }
    }
    String title =
        "One segment, with a heap of " + (Runtime.getRuntime().maxMemory() >> 20) + " MB";
    Table table =
        new Table(
            title,
            "Vectors",
            "Build, CPU s",
            "Bytes per vector",
            "Recall@10",
            "Query, ms",
            "Untuned recall@10");
    for (int i = 0; i < speeds.length; i++) {
      Segment segment = segments.get(i);
      Arrays.sort(speeds[i]);
      table.row(
          (double) segment.size(),
          segment.buildSeconds(),
          segment.bytes(),
          segment.best().recall(),
          1e3 / speeds[i][ROUNDS / 2],
          segment.untuned().recall());
    }
    table.appendTo(folders.fresh("scale.md"));
  }
}
