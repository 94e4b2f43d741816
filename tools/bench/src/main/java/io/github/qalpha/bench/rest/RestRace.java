package io.github.qalpha.bench.rest;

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
record RestRace(NodeCpu cpu, Map<LiveShard, RawVectorPages> pages, int rounds, int coldQueries) {
  private static final int QUERIES_IN_A_TURN = 50;
  private static final int TURNS_IN_A_ROUND = 4;
  private static final int QUERIES = QUERIES_IN_A_TURN * TURNS_IN_A_ROUND;

  /** Milliseconds for one query, and what it reads with its raw vectors evicted. */
  record Timing(double cpu, double median, double p99, double coldKilobytes, double coldMedian) {}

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
      timings.put(searches.get(s), withCold(searches.get(s), cpuMillis, late));
    }
    return timings;
  }

  /** Returns its CPU seconds. */
  private double takeTurn(RestSearch search, int first, double[] latencies) throws IOException {
    double before = cpu.seconds();
    for (int query = first; query < first + QUERIES_IN_A_TURN; query++) {
      latencies[query] = search.time(query % QUERIES);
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

  private Timing withCold(RestSearch search, double cpuMillis, double[] latencies)
      throws IOException {
    RawVectorPages raw = pages.get(search.shard());
    double[] cold = {Double.NaN};
    double kilobytes = Double.NaN;
    if (raw != null) {
      cold = new double[coldQueries];
      kilobytes = 0;
      // Lucene asks less and less often for pages that it finds in memory; a miss resets that.
      for (int query = -coldQueries / 2; query < coldQueries; query++) {
        raw.evict();
        long before = raw.bytesRead();
        cold[Math.abs(query) % coldQueries] = search.time(Math.abs(query));
        kilobytes += query < 0 ? 0 : (raw.bytesRead() - before) / 1024.0 / coldQueries;
      }
      raw.load();
    }
    return new Timing(
        cpuMillis,
        quantile(latencies, 0.5),
        quantile(latencies, 0.99),
        kilobytes,
        quantile(cold, 0.5));
  }

  private static double quantile(double[] values, double share) {
    return DoubleStream.of(values).sorted().toArray()[(int) (share * values.length)];
  }
}
