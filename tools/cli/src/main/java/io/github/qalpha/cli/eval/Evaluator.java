package io.github.qalpha.cli.eval;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.LuceneContender;
import io.github.qalpha.harness.Peer;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.ScratchFolder;
import io.github.qalpha.input.source.Resources;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Builds every format's index of the sample, and then races them all. */
public record Evaluator(Workload workload, int k, double targetRecall, Progress progress) {
  /** Smaller segments get untrained codes, which say little about those of a large index. */
  public static final int LEAST_VECTORS_TO_TRAIN = Recipe.SMALLEST_TRAINED_BY_DEFAULT;

  private static final int USUAL_SEGMENTS = 5;

  public static int usualSegments(int vectors) {
    return Math.clamp(vectors / LEAST_VECTORS_TO_TRAIN, 1, USUAL_SEGMENTS);
  }

  /** The candidates must include the default. */
  public Evaluation evaluate(Evaluation.Input input, List<Candidate> candidates, List<Peer> peers)
      throws IOException {
    Task task = Task.of(workload, k, progress);
    Layout layout = new Layout(input.segments());
    List<Trial> trials = new ArrayList<>();
    List<Evaluation.Result> results = new ArrayList<>();
    try (Resources resources = new Resources()) {
      for (Candidate each : candidates) {
        Trial trial = build(new QalphaContender(each.name(), each.formats()), layout, resources);
        trials.add(progress.during("Searching " + each.name(), () -> trial.sweep(each, task)));
      }
      for (Peer peer : peers) {
        Trial trial = build(peer, layout, resources);
        trials.add(progress.during("Searching " + peer.label(), () -> trial.sweepPeer(task)));
      }
      List<Setting> settings = trials.stream().flatMap(trial -> trial.curve().stream()).toList();
      Race race = progress.during("Timing", () -> Race.run(settings, Race.Pace.QUICK));
      for (Trial trial : trials) {
        results.add(trial.result(race, input.vectors()));
      }
    }
    Evaluation.Result chosen = Verdict.choose(results, targetRecall);
    Recommendation advice =
        Recommendation.of(chosen, candidates.get(results.indexOf(chosen)), targetRecall, input);
    return new Evaluation(input, k, targetRecall, QalphaVectorsFormat.kernels(), results, advice);
  }

  private Trial build(LuceneContender contender, Layout layout, Resources resources)
      throws IOException {
    Path folder = resources.add(new ScratchFolder()).path();
    contender.warmUp(workload, progress);
    double seconds = contender.build(workload, layout, folder, progress);
    TrialIndex index = resources.add(contender.open(workload, folder));
    return new Trial(contender, index, seconds, targetRecall);
  }
}
