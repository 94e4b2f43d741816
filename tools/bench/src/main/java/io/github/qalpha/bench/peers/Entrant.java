package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.PageCache;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Sweep;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** A contender's open index. */
record Entrant(IndexFolder folder, TrialIndex index, double buildSeconds) implements Closeable {
  static final double TARGET = 0.95;

  /** An index at one setting: a row of a table. */
  record Row(Entrant entrant, Setting setting, Grade grade) {}

  static Entrant open(IndexFolder folder) throws IOException {
    double buildSeconds = folder.buildSeconds();
    TrialIndex index = folder.contender().open(folder.workload(), folder.files());
    PageCache.load(index.files());
    return new Entrant(folder, index, buildSeconds);
  }

  boolean isQalpha() {
    return folder.contender() instanceof QalphaContender;
  }

  String title() {
    return (isQalpha() ? "Qalpha " : "") + folder.contender().label();
  }

  int vectors() {
    return folder.workload().base().size();
  }

  double bytesPerVector() throws IOException {
    return (double) index.searchBytes() / vectors();
  }

  /** Qalpha untuned, or a peer tuned. */
  Row row(Task task) throws IOException {
    if (!isQalpha()) {
      return keptOrTuned(task);
    }
    Setting setting = QalphaContender.untuned(index, task);
    return new Row(this, setting, Grade.of(setting));
  }

  /** At its fastest setting that reaches the target, or else at that of most recall. */
  Row tuned(Task task) throws IOException {
    System.err.println("Tuning " + title());
    Sweep sweep = new Sweep(TARGET);
    Setting best = sweep.best(index.ladders(task));
    return new Row(this, best, sweep.grade(best));
  }

  private Row keptOrTuned(Task task) throws IOException {
    String key = Lineup.key(task.queries(), task.k(), task.filter());
    String name = task.minScore() == null ? key : key + "-" + task.minScore();
    String[] kept = folder.notes().keptOr(name, () -> describe(tuned(task))).split(" ", -1);
    for (Setting setting : index.ladders(task).stream().flatMap(List::stream).toList()) {
      if (setting.label().equals(kept[0])) {
        double recall = Double.parseDouble(kept[1]);
        return new Row(this, setting, new Grade(recall, Double.parseDouble(kept[2]), Double.NaN));
      }
    }
    throw new IOException(
        title() + " no longer has " + kept[0] + "; delete " + folder.notes().file(name));
  }

  private static String describe(Row row) {
    return row.setting().label() + " " + row.grade().recall() + " " + row.grade().rawVectorsRead();
  }

  @Override
  public void close() throws IOException {
    index.close();
  }
}
