package io.github.qalpha.cli.demo;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.ScratchFolder;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.util.List;

/** The default format and Qalpha's query, in this JVM. */
final class LuceneEngine {
  private static final double WARM_UP_SECONDS = 3;
  private static final int COLD_QUERIES = 50;

  private LuceneEngine() {}

  static Outcome run(Workload workload, Task task, Progress progress) throws IOException {
    QalphaContender qalpha = QalphaContender.of(QalphaOptions.AUTO);
    try (ScratchFolder folder = new ScratchFolder()) {
      qalpha.build(workload, new Layout(Demo.SEGMENTS), folder.path(), progress);
      try (TrialIndex index = qalpha.open(workload, folder.path())) {
        return progress.during("Searching", () -> search(index, workload, task));
      }
    }
  }

  private static Outcome search(TrialIndex index, Workload workload, Task task) throws IOException {
    Setting untuned = QalphaContender.untuned(index, task);
    List<Hits> hits = untuned.hitsOfFirst(task.queries().size());
    Race.warmUp(untuned, WARM_UP_SECONDS);
    double speed = Race.run(List.of(untuned), Race.Pace.CAREFUL).speed(untuned);
    return new Outcome(
        "lucene",
        List.of(),
        index.segments(),
        hits,
        index.stats().orElseThrow().method(),
        (double) index.searchBytes() / workload.base().size(),
        speed,
        ColdRun.measure(untuned, index, COLD_QUERIES).orElse(null),
        QalphaVectorsFormat.kernels());
  }
}
