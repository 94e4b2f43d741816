package io.github.qalpha.bench.rest;

import io.github.qalpha.harness.PageCache;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * Times searches side by side. They take turns, so that a slow spell of the machine hits all, and
 * each turn's CPU counts at its best. The first half of the rounds is the compiler's, so latencies
 * are those of the second.
 */
record RestRace(NodeCpu cpu, int rounds) {
  private static final int QUERIES_IN_A_TURN = 50;
  private static final int TURNS_IN_A_ROUND = 4;
  private static final int QUERIES = QUERIES_IN_A_TURN * TURNS_IN_A_ROUND;

  /** Milliseconds for one query. */
  record Timing(double cpu, double median, double p99) {}

  /** What a query reads from the disk, and its median milliseconds. */
  record Cold(double kilobytes, double median) {}

  Map<RestSearch, Timing> run(List<RestSearch> searches) throws IOException {
    double[][] leastSeconds = new double[searches.size()][TURNS_IN_A_ROUND];
    double[][] latencies = new double[searches.size()][rounds * QUERIES];
    for (int turn = 0; turn < rounds * TURNS_IN_A_ROUND; turn++) {
      for (int s = 0; s < leastSeconds.length; s++) {
        double seconds = takeTurn(searches.get(s), turn * QUERIES_IN_A_TURN, latencies[s]);
        int place = turn % TURNS_IN_A_ROUND;
        leastSeconds[s][place] =
            turn == place ? seconds : Math.min(seconds, leastSeconds[s][place]);
      }
    }
    Map<RestSearch, Timing> timings = new HashMap<>();
    for (int s = 0; s < leastSeconds.length; s++) {
      double cpuMillis = 1e3 * DoubleStream.of(leastSeconds[s]).sum() / QUERIES;
      double[] late = Arrays.copyOfRange(latencies[s], rounds / 2 * QUERIES, rounds * QUERIES);
      timings.put(
          searches.get(s), new Timing(cpuMillis, quantile(late, 0.5), quantile(late, 0.99)));
    }
    return timings;
  }

  /** Returns its CPU seconds. */
  private double takeTurn(RestSearch search, int first, double[] latencies) throws IOException {
    double before = cpu.seconds();
    for (int query = first; query < first + QUERIES_IN_A_TURN; query++) {
      latencies[query] = search.time(search.index().node(), query % QUERIES);
    }
    return cpu.seconds() - before;
  }

  /** The search that takes the least CPU. */
  RestSearch winner(List<RestSearch> finalists) throws IOException {
    if (finalists.size() == 1) {
      return finalists.getFirst();
    }
    return Collections.min(
            run(finalists).entrySet(), Comparator.comparingDouble(each -> each.getValue().cpu()))
        .getKey();
  }

  /** With some pages evicted before each query. */
  static Cold cold(RestSearch search, PageCache raw, int queries) throws IOException {
    double[] millis = new double[queries];
    double kilobytes = 0;
    // Lucene adapts to how often it finds pages in memory, so some queries go first.
    for (int query = -queries / 2; query < queries; query++) {
      raw.evict();
      long before = raw.bytesRead();
      millis[Math.abs(query)] = search.time(search.index().node(), Math.abs(query));
      kilobytes += query < 0 ? 0 : (raw.bytesRead() - before) / 1024.0 / queries;
    }
    raw.restore();
    return new Cold(kilobytes, quantile(millis, 0.5));
  }

  static double quantile(double[] values, double share) {
    return DoubleStream.of(values)
        .sorted()
        .toArray()[Math.min(values.length - 1, (int) (share * values.length))];
  }
}
