package io.github.qalpha.cli.demo;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.eval.Contender;
import io.github.qalpha.cli.eval.QalphaContender;
import io.github.qalpha.cli.eval.TrialIndex;
import io.github.qalpha.cli.eval.Workload;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import java.io.IOException;
import java.util.List;

/** The default format and a stock query, in this JVM. */
final class LuceneEngine implements Engine {
  @Override
  public Outcome run(Workload workload, Progress progress) throws IOException {
    QalphaContender qalpha = new QalphaContender(QalphaOptions.AUTO);
    Contender.Setting stockQuery = qalpha.asWritten(Demo.K);
    try (TrialIndex index = TrialIndex.build(workload, qalpha, progress)) {
      double speed =
          progress.during("Searching", () -> index.measure(stockQuery)).queriesPerSecond();
      return new Outcome(
          "lucene",
          List.of(),
          index.search(stockQuery),
          index.stats().orElseThrow().method(),
          index.bytesPerVector(false),
          speed,
          QalphaVectorsFormat.kernels());
    }
  }
}
