package io.github.qalpha.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a query costs when some of the index's files must come from storage.
 *
 * @param kilobytes the mean, in units of 1,024 bytes
 * @param millis the median over the queries, by the wall clock
 */
public record ColdRun(double kilobytes, double millis) {
  private static final int ROUNDS = 3;

  /** A setting, its index, and those of the index's files that are evicted before each query. */
  public record Entry(Setting setting, TrialIndex index, List<Path> evicted) {}

  /**
   * Runs the entries' first queries, and counts each at its fastest. An entry is missing from the
   * result if nothing can be evicted, as off Linux or on a RAM disk.
   */
  public static Map<Setting, ColdRun> measure(List<Entry> entries, int queries) throws IOException {
    Map<Setting, ColdRun> runs = new HashMap<>();
    if (PageCache.canEvict()) {
      for (Entry entry : entries) {
        ColdRun run = measure(entry, Math.min(queries, entry.setting().task().queries().size()));
        if (run.kilobytes() > 0) {
          runs.put(entry.setting(), run);
        }
      }
    }
    return runs;
  }

  private static ColdRun measure(Entry entry, int queries) throws IOException {
    entry.index().reopen();
    PageCache cache = new PageCache(entry.evicted());
    long[] leastNanos = new long[queries];
    Arrays.fill(leastNanos, Long.MAX_VALUE);
    long bytes = 0;
    for (int round = 0; round < ROUNDS; round++) {
      // Only the last round's count, since earlier ones also read classes from storage.
      bytes = 0;
      for (int query = 0; query < queries; query++) {
        cache.evict();
        long before = PageCache.bytesRead();
        long start = System.nanoTime();
        entry.setting().hits(query);
        leastNanos[query] = Math.min(leastNanos[query], System.nanoTime() - start);
        bytes += PageCache.bytesRead() - before;
      }
    }
    PageCache.load(entry.evicted());
    Arrays.sort(leastNanos);
    return new ColdRun(bytes / 1024.0 / queries, leastNanos[queries / 2] / 1e6);
  }
}
