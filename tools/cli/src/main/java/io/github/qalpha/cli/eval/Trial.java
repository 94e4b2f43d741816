package io.github.qalpha.cli.eval;

import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.harness.CodeKind;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.LuceneContender;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Sweep;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** One format's index of the sample, and the settings at which it is shown. */
final class Trial {
  private static final double MIN_RECALL = 0.5;
  private static final double MAX_RECALL = 0.999;
  private static final double[] RECALLS = {0.8, 0.9, 0.95, 0.97, 0.98, 0.99, MAX_RECALL};

  /** A curve ends here, or at the target if that is higher. */
  private static final double ENOUGH_RECALL = 0.99;

  private static final double WARM_UP_SECONDS = 0.5;

  private final LuceneContender contender;
  private final TrialIndex index;
  private final double buildSeconds;
  private final double target;
  private final Sweep sweep;
  private final List<Setting> curve = new ArrayList<>();
  private @Nullable Setting untuned;
  private @Nullable Setting best;

  Trial(LuceneContender contender, TrialIndex index, double buildSeconds, double target) {
    this.contender = contender;
    this.index = index;
    this.buildSeconds = buildSeconds;
    this.target = target;
    sweep = new Sweep(target);
  }

  Trial sweepPeer(Task task) throws IOException {
    List<List<Setting>> ladders = index.ladders(task);
    best = sweep.best(ladders);
    curve.addAll(Sweep.around(best.label(), ladders));
    Race.warmUp(best, WARM_UP_SECONDS);
    return this;
  }

  /** Each setting is labelled with the options that make a plain query behave so. */
  Trial sweep(Candidate candidate, Task task) throws IOException {
    Setting asGiven = QalphaContender.untuned(index, task).named(candidate.name());
    untuned = asGiven;
    best = asGiven;
    Race.warmUp(asGiven, WARM_UP_SECONDS);
    if (candidate.fixesSearch()) {
      curve.add(asGiven);
      return this;
    }
    double lowestAim = Math.clamp(target, MIN_RECALL, MAX_RECALL);
    double reached = 0;
    for (double aim :
        DoubleStream.concat(DoubleStream.of(RECALLS), DoubleStream.of(lowestAim))
            .sorted()
            .distinct()
            .toArray()) {
      Setting setting =
          aim == Candidate.DEFAULT_RECALL
              ? asGiven
              : QalphaContender.aimingAt(aim, index, task).named(candidate.nameAimingAt(aim));
      curve.add(setting);
      // Aiming lower may reach the target on a sample, but need not on the user's whole index.
      if (aim >= lowestAim) {
        double recall = sweep.grade(setting).recall();
        if (aim == lowestAim || (reached < target && recall > reached)) {
          best = setting;
          reached = recall;
        }
        if (recall >= Math.max(ENOUGH_RECALL, target) && aim >= Candidate.DEFAULT_RECALL) {
          break;
        }
      }
    }
    return this;
  }

  List<Setting> curve() {
    return curve;
  }

  Evaluation.Result result(Race race, int vectors) throws IOException {
    Map<Setting, Evaluation.Point> points = new LinkedHashMap<>();
    for (Setting setting : curve) {
      Grade grade = sweep.grade(setting);
      points.put(
          setting,
          new Evaluation.Point(
              setting.label(),
              grade.recall(),
              race.speed(setting),
              grade.rawVectorsRead(),
              grade.codesScanned()));
    }
    return new Evaluation.Result(
        untuned == null ? Evaluation.Result.LUCENE : Evaluation.Result.QALPHA,
        contender.label(),
        index.stats().map(QalphaSegmentStats::method).orElse(null),
        (double) index.searchBytes() / vectors,
        (double) index.diskBytes() / vectors,
        buildSeconds,
        Objects.requireNonNull(points.get(best)),
        List.copyOf(points.values()),
        points.get(untuned),
        index.stats().map(QalphaSegmentStats::searchedExactly).orElse(false),
        index.stats().map(CodeKind::of).orElse(null));
  }
}
