package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.CpuClock;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.LuceneContender;
import io.github.qalpha.harness.TrialWriter;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;

/**
 * A contender's index in one layout, with the CPU seconds that it took to build.
 *
 * @param home holds a folder for each of the contender's layouts
 */
record IndexFolder(LuceneContender contender, Workload workload, Path home, String layout) {
  private static final String DEFAULT = "default";
  private static final String MERGED = "merged";

  static void checkLayout(String layout) {
    if (!layout.matches(DEFAULT + "|" + MERGED + "|[1-9][0-9]{0,3}")) {
      throw new IllegalArgumentException(
          "'" + layout + "' is no layout; give default, merged, or 1 to 9999 equal segments");
    }
  }

  Notes notes() {
    return new Notes(home.resolve(layout));
  }

  Path files() {
    return notes().folder().resolve("index");
  }

  /** Builds the index, unless a run has finished it. The note comes last, and so marks it whole. */
  double buildSeconds() throws IOException {
    return Double.parseDouble(notes().keptOr("build-cpu-seconds", () -> Double.toString(build())));
  }

  private double build() throws IOException {
    IOUtils.rm(files());
    if (layout.equals(MERGED)) {
      IndexFolder live = new IndexFolder(contender, workload, home, DEFAULT);
      return live.buildSeconds() + mergeCopyOf(live.files());
    }
    System.err.println("Building " + contender.label() + ", layout " + layout);
    contender.warmUp(workload, Progress.SILENT);
    Layout parts = layout.equals(DEFAULT) ? Layout.DEFAULT : new Layout(Integer.parseInt(layout));
    return contender.build(workload, parts, files(), Progress.SILENT);
  }

  private double mergeCopyOf(Path source) throws IOException {
    System.err.println("Merging " + contender.label());
    try (Directory from = new MMapDirectory(source);
        Directory to = new MMapDirectory(files())) {
      for (String name : from.listAll()) {
        to.copyFrom(from, name, name, IOContext.READONCE);
      }
      double start = CpuClock.threadSeconds();
      try (IndexWriter writer = new IndexWriter(to, TrialWriter.config(contender.format()))) {
        writer.forceMerge(1);
      }
      return CpuClock.threadSecondsSince(start);
    }
  }
}
