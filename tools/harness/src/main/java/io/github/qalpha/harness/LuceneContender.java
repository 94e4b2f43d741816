package io.github.qalpha.harness;

import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.codecs.KnnVectorsFormat;

/** A vectors format, written by an {@code IndexWriter} and read by an {@code IndexSearcher}. */
public interface LuceneContender {
  /** The word that selects it on the command line: Qalpha's options, or a peer's name. */
  String label();

  /** A new instance each time, since one may remember the segments that it wrote. */
  KnnVectorsFormat format();

  /** The settings to try, as ladders: lists along which recall and cost both rise. */
  List<List<Setting>> ladders(TrialIndex index, Task task);

  /** Whether a search reads raw floats for every vector it visits, not just to rescore a few. */
  default boolean searchesRawVectors() {
    return false;
  }

  /** Writes an index into an empty folder, and returns the CPU seconds that it took. */
  default double build(Workload workload, Layout layout, Path folder, Progress progress)
      throws IOException {
    double start = CpuClock.threadSeconds();
    try (Progress.Step step = progress.start("Indexing " + label(), workload.base().size())) {
      TrialWriter.write(format(), workload, layout, folder, step);
    }
    return CpuClock.threadSecondsSince(start);
  }

  /** Without this, the first contender to be timed would pay for compiling what all of them run. */
  default void warmUp(Workload workload, Progress progress) throws IOException {
    WarmUp.builds(this, workload, progress);
  }

  default TrialIndex open(Workload workload, Path folder) throws IOException {
    return new TrialIndex(this, workload, folder);
  }
}
