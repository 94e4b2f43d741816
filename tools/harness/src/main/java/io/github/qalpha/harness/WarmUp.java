package io.github.qalpha.harness;

import io.github.qalpha.input.ScratchFolder;
import io.github.qalpha.output.Progress;
import java.io.IOException;

/** Builds one small segment again and again, until that gets no faster. */
final class WarmUp {
  private static final int VECTORS = 2000;
  private static final int MAX_BUILDS = 6;

  /** A build that takes more than this share of the last one's time shows the compiler is done. */
  private static final double SETTLED_SHARE = 0.75;

  private static final double NEGLIGIBLE_SECONDS = 0.02;

  private WarmUp() {}

  static void builds(LuceneContender contender, Workload workload, Progress progress)
      throws IOException {
    Workload few = workload.firstVectors(VECTORS);
    Progress.Step step = progress.start("Warming up " + contender.label());
    try (step) {
      double before = Double.POSITIVE_INFINITY;
      for (int build = 0; build < MAX_BUILDS; build++) {
        try (ScratchFolder folder = new ScratchFolder()) {
          double seconds = contender.build(few, new Layout(1), folder.path(), Progress.SILENT);
          if (seconds > SETTLED_SHARE * before || seconds < NEGLIGIBLE_SECONDS) {
            return;
          }
          before = seconds;
        }
      }
    }
  }
}
