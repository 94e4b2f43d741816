package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.data.BruteForce;
import io.github.qalpha.bench.peers.Contender.Index;
import io.github.qalpha.bench.peers.Contender.Setting;
import io.github.qalpha.bench.report.CpuClock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Measures the recall and speed of an index's settings on one workload. */
record Sweep(Index index, List<float[]> queries, List<int[]> truth, RowFilter filter) {
  static final double TARGET = 0.95;

  /** A setting's recall, queries per CPU second, and 99th percentile of a query's CPU time. */
  record Point(Setting setting, double recall, double speed, double p99Millis) {}

  /** One pass over the queries. */
  Point measure(Setting setting) throws IOException {
    List<int[]> found = new ArrayList<>();
    double[] times = new double[queries.size()];
    double start = CpuClock.threadSeconds();
    double now = start;
    for (int q = 0; q < times.length; q++) {
      found.add(setting.search().hits(queries.get(q), filter));
      double before = now;
      now = CpuClock.threadSeconds();
      times[q] = now - before;
    }
    for (int[] hits : found) {
      for (int i = 0; i < hits.length; i++) {
        hits[i] = index.row(hits[i]);
      }
    }
    Arrays.sort(times);
    double recall = BruteForce.recall(truth, found, Contender.K, Contender.K);
    return new Point(
        setting, recall, times.length / (now - start), times[times.length * 99 / 100] * 1e3);
  }

  /** Runs a setting until the compiler has had time to finish with it. */
  void warmUp(Setting setting, double cpuSeconds) throws IOException {
    double end = CpuClock.threadSeconds() + cpuSeconds;
    for (int q = 0; CpuClock.threadSeconds() < end; q++) {
      setting.search().hits(queries.get(q % queries.size()), filter);
    }
  }

  /** The fastest setting that reaches the target, or the one of most recall if none does. */
  Point best(List<List<Setting>> ladders) throws IOException {
    List<Point> firsts = new ArrayList<>();
    for (List<Setting> ladder : ladders) {
      firsts.add(firstToReach(ladder));
    }
    return firsts.stream()
        .filter(point -> point.recall() >= TARGET)
        .max(Comparator.comparingDouble(Point::speed))
        .orElse(Collections.max(firsts, Comparator.comparingDouble(Point::recall)));
  }

  /** Climbs in strides, since the top of a ladder is slow, and then steps back. */
  private Point firstToReach(List<Setting> ladder) throws IOException {
    int below = -1;
    int rung = 0;
    Point point = measure(ladder.get(rung));
    while (point.recall() < TARGET && rung < ladder.size() - 1) {
      below = rung;
      rung = Math.min(rung + 4, ladder.size() - 1);
      point = measure(ladder.get(rung));
    }
    while (point.recall() >= TARGET && rung - below > 1) {
      int middle = (below + rung) / 2;
      Point lower = measure(ladder.get(middle));
      if (lower.recall() >= TARGET) {
        rung = middle;
        point = lower;
      } else {
        below = middle;
      }
    }
    return point;
  }

  /** Points along the ladder of {@code best}, for a plot. */
  List<Point> curve(Setting best, List<List<Setting>> ladders) throws IOException {
    List<Setting> ladder =
        ladders.stream().filter(rungs -> rungs.contains(best)).findFirst().orElseThrow();
    List<Point> points = new ArrayList<>();
    int at = ladder.indexOf(best);
    for (int rung = at - 4; rung <= at + 6; rung += 2) {
      if (rung >= 0 && rung < ladder.size() && rung != at) {
        points.add(measure(ladder.get(rung)));
      }
    }
    return points;
  }
}
