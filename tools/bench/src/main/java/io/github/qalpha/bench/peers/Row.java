package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** An index at one setting: a row of a table, or a point of a plot. */
record Row(String label, Entrant entrant, Setting setting) {

  static Row untuned(Entrant qalpha, Task task) {
    return new Row("Qalpha", qalpha, QalphaContender.untuned((TrialIndex) qalpha.index(), task));
  }

  static Row aimingAt(double recall, Entrant qalpha, Task task) {
    return new Row(
        "Qalpha", qalpha, QalphaContender.aimingAt(recall, (TrialIndex) qalpha.index(), task));
  }

  static Row stockQuery(Entrant qalpha, Task task) {
    return new Row("Qalpha", qalpha, QalphaContender.stockQuery((TrialIndex) qalpha.index(), task));
  }

  static Row best(Entrant entrant, Task task) throws IOException {
    return new Row(entrant.title(), entrant, entrant.best(task));
  }

  /** Qalpha untuned, and then each peer at its best setting. */
  static List<Row> untunedAndPeers(Lineup lineup, Layout layout, Task task) throws IOException {
    List<Row> rows = new ArrayList<>(List.of(untuned(lineup.qalpha(layout), task)));
    for (Entrant peer : lineup.peers(layout)) {
      rows.add(best(peer, task));
    }
    return rows;
  }

  Grade grade() throws IOException {
    return entrant.grade(setting);
  }
}
