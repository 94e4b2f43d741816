package io.github.qalpha.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * What a query costs when some of the index's files must come from storage.
 *
 * @param kilobytes the mean, in units of 1,024 bytes
 * @param millis the median over the queries, by the wall clock
 */
public record ColdRun(double kilobytes, double millis) {
  private static final int ROUNDS = 3;

  /** A setting, its index, and those of the index's files that are evicted before each query. */
  public record Entry(Setting setting, OpenIndex index, List<Path> evicted) {}

  /**
   * Runs the entries' first queries, taking turns, and counts each query at its fastest. An entry
   * is missing from the result if nothing can be evicted, as off Linux or on a RAM disk.
   */
  public static Map<Setting, ColdRun> measure(List<Entry> entries, int queries) throws IOException {
    for (OpenIndex index : entries.stream().map(Entry::index).distinct().toList()) {
      index.reopen();
    }
    List<Lane> lanes = entries.stream().map(entry -> new Lane(entry, queries)).toList();
    for (int round = 0; round < ROUNDS; round++) {
      for (Lane lane : lanes) {
        lane.runRound();
      }
    }
    Map<Setting, ColdRun> runs = new HashMap<>();
    for (Lane lane : lanes) {
      PageCache.load(lane.entry.evicted());
      if (lane.bytes > 0) {
        runs.put(lane.entry.setting(), lane.result());
      }
    }
    return runs;
  }

  private static final class Lane {
    final Entry entry;
    final long[] leastNanos;

    /** Of the last round only, since earlier ones also read classes from storage. */
    long bytes;

    Lane(Entry entry, int queries) {
      this.entry = entry;
      leastNanos = new long[Math.min(queries, entry.setting().task().queries().size())];
      Arrays.fill(leastNanos, Long.MAX_VALUE);
    }

    void runRound() throws IOException {
      Optional<PageCache> opened =
          entry.evicted().isEmpty() ? Optional.empty() : PageCache.of(entry.evicted());
      if (opened.isEmpty()) {
        return;
      }
      bytes = 0;
      try (PageCache cache = opened.get()) {
        for (int query = 0; query < leastNanos.length; query++) {
          cache.evict();
          long before = PageCache.bytesRead();
          long start = System.nanoTime();
          entry.setting().hits(query);
          leastNanos[query] = Math.min(leastNanos[query], System.nanoTime() - start);
          bytes += PageCache.bytesRead() - before;
        }
      }
    }

    ColdRun result() {
      long[] sorted = LongStream.of(leastNanos).sorted().toArray();
      return new ColdRun(bytes / 1024.0 / sorted.length, sorted[sorted.length / 2] / 1e6);
    }
  }
}
