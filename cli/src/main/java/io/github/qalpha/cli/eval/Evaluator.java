package io.github.qalpha.cli.eval;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.eval.Evaluation.Point;
import io.github.qalpha.cli.eval.Evaluation.Result;
import io.github.qalpha.cli.input.VectorFile;
import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Puts each contender through the same workload and picks Qalpha's best setting. */
public record Evaluator(Workload workload, double targetRecall, Progress progress) {
  /** A curve ends here, or at the target if that is higher. */
  private static final double ENOUGH_RECALL = 0.995;

  /** The contenders must start with Qalpha. */
  public Evaluation evaluate(VectorFile file, List<Contender> contenders) throws IOException {
    List<Result> results = new ArrayList<>();
    for (Contender contender : contenders) {
      results.add(measure(contender));
    }
    // An exact scan says nothing about its options; if all were exact, the first will do.
    Point best =
        results.stream()
            .filter(result -> result.isQalpha() && !result.isExactScan())
            .map(Result::best)
            .max(Point.preference(targetRecall))
            .orElse(results.getFirst().best());
    return new Evaluation(
        describe(file),
        workload.k(),
        targetRecall,
        QalphaVectorsFormat.kernels(),
        results,
        Recommendation.of(
            best.setting(),
            best.recall() >= targetRecall,
            file.dimensions(),
            workload.similarity()));
  }

  private Result measure(Contender contender) throws IOException {
    try (TrialIndex index = TrialIndex.build(workload, contender, progress)) {
      return progress.during("Searching " + contender.label(), () -> sweep(index, contender));
    }
  }

  private Result sweep(TrialIndex index, Contender contender) throws IOException {
    List<Point> curve = new ArrayList<>();
    List<Point> choices = new ArrayList<>();
    for (Contender.Setting setting : contender.settings(workload.k(), targetRecall)) {
      Point point = index.measure(setting);
      curve.add(point);
      if (!setting.plotOnly()) {
        choices.add(point);
        if (point.recall() >= Math.max(ENOUGH_RECALL, targetRecall)) {
          break;
        }
      }
    }
    return new Result(
        contender instanceof Peer ? Result.LUCENE : Result.QALPHA,
        contender.label(),
        index.stats().map(QalphaSegmentStats::method).orElse(null),
        index.bytesPerVector(contender.searchesRawVectors()),
        index.bytesPerVector(true),
        index.buildSeconds(),
        Collections.max(choices, Point.preference(targetRecall)),
        curve);
  }

  private Evaluation.Input describe(VectorFile file) {
    int vectors = workload.base().size();
    int queries = workload.queries().size();
    return new Evaluation.Input(
        file.path().toString(),
        file.rows(),
        file.dimensions(),
        workload.similarity(),
        vectors,
        vectors + (workload.queriesHeldOut() ? queries : 0) < file.rows(),
        queries,
        workload.queriesHeldOut());
  }
}
