package io.github.qalpha.cli.eval;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.LuceneContender;
import io.github.qalpha.harness.Peer;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.ScratchFolder;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.IOUtils;

/** Builds every format's index of the sample, and then races them all. */
public record Evaluator(
    Workload workload, int k, double targetRecall, Layout layout, Progress progress) {
  private static final int USUAL_SEGMENTS = 5;

  /** Smaller segments would be scanned exactly, and say nothing about codes. */
  static final int LEAST_VECTORS_TO_TRAIN = 1000;

  public static Layout usualLayout(int vectors) {
    return new Layout(Math.clamp(vectors / LEAST_VECTORS_TO_TRAIN, 1, USUAL_SEGMENTS));
  }

  /** The candidates must include the default. */
  public Evaluation evaluate(Evaluation.Input input, List<Candidate> candidates, List<Peer> peers)
      throws IOException {
    Task task = Task.of(workload, k, progress);
    List<Trial> trials = new ArrayList<>();
    try (ScratchFolder folder = new ScratchFolder()) {
      try {
        for (Candidate candidate : candidates) {
          Trial trial =
              build(new QalphaContender(candidate.name(), candidate.formats()), folder, trials);
          searching(candidate.name(), () -> trial.sweepQalpha(candidate, task));
        }
        for (Peer peer : peers) {
          Trial trial = build(peer, folder, trials);
          searching(peer.label(), () -> trial.sweepPeer(task));
        }
        return race(input, candidates, trials);
      } finally {
        IOUtils.close(trials);
      }
    }
  }

  private Trial build(LuceneContender contender, ScratchFolder scratch, List<Trial> trials)
      throws IOException {
    Path folder = Files.createDirectory(scratch.path().resolve(Integer.toString(trials.size())));
    contender.warmUp(workload, progress);
    double seconds = contender.build(workload, layout, folder, progress);
    trials.add(new Trial(contender, contender.open(workload, folder), seconds, targetRecall));
    return trials.getLast();
  }

  private void searching(String name, IORunnable sweep) throws IOException {
    Progress.Step step = progress.start("Searching " + name);
    try (step) {
      sweep.run();
    }
  }

  private Evaluation race(Evaluation.Input input, List<Candidate> candidates, List<Trial> trials)
      throws IOException {
    List<Setting> settings = trials.stream().flatMap(trial -> trial.curve().stream()).toList();
    Race race = progress.during("Timing", () -> Race.run(settings, Race.Pace.QUICK));
    List<Evaluation.Result> results = new ArrayList<>();
    for (Trial trial : trials) {
      results.add(trial.result(race, workload.base().size()));
    }
    Evaluation.Result chosen = Verdict.choose(results, targetRecall);
    return new Evaluation(
        input,
        k,
        targetRecall,
        QalphaVectorsFormat.kernels(),
        results,
        Recommendation.of(chosen, candidates.get(results.indexOf(chosen)), targetRecall, input));
  }
}
