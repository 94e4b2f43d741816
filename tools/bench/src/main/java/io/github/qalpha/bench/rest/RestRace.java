package io.github.qalpha.bench.rest;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** Times searches side by side. They take turns, so that a slow spell of the machine hits all. */
record RestRace(NodeCpu cpu, Map<LiveShard, RawVectorPages> pages, int rounds, int coldQueries) {
  private static final int QUERIES_IN_A_TURN = 50;

  /** Milliseconds for one query, and what it reads with its raw vectors evicted. */
  record Timing(double cpu, double median, double p99, double coldKilobytes, double coldMedian) {}

  Map<RestSearch, Timing> run(List<RestSearch> searches) throws IOException {
    double[] cpuSeconds = new double[searches.size()];
    double[][] latencies = new double[searches.size()][rounds * QUERIES_IN_A_TURN];
    for (int first = 0; first < rounds * QUERIES_IN_A_TURN; first += QUERIES_IN_A_TURN) {
      for (int s = 0; s < cpuSeconds.length; s++) {
        double before = cpu.seconds();
        for (int query = first; query < first + QUERIES_IN_A_TURN; query++) {
          latencies[s][query] = searches.get(s).time(query);
        }
        cpuSeconds[s] += cpu.seconds() - before;
      }
    }
    Map<RestSearch, Timing> timings = new HashMap<>();
    for (int s = 0; s < cpuSeconds.length; s++) {
      timings.put(
          searches.get(s),
          withCold(searches.get(s), 1e3 * cpuSeconds[s] / latencies[s].length, latencies[s]));
    }
    return timings;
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
