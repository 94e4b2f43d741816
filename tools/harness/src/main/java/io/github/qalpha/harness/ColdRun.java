package io.github.qalpha.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * What a query costs when the raw vectors must come from storage.
 *
 * @param kilobytes the mean, in units of 1,024 bytes
 * @param millis the median over the queries, by the wall clock
 */
public record ColdRun(double kilobytes, double millis) {
  private static final int ROUNDS = 3;

  /**
   * Runs the first queries with the raw vectors evicted, and counts each at its fastest. Empty if
   * nothing can be evicted, as off Linux or on a RAM disk.
   */
  public static Optional<ColdRun> measure(Setting setting, TrialIndex index, int mostQueries)
      throws IOException {
    if (!PageCache.canEvict()) {
      return Optional.empty();
    }
    index.reopen();
    List<PageCache.Range> raw = new ArrayList<>();
    for (Path file : index.rescoringFiles()) {
      raw.add(new PageCache.Range(file.toRealPath(), 0, Files.size(file)));
    }
    PageCache cache = new PageCache(ProcessHandle.current().pid(), raw);
    int queries = Math.min(mostQueries, setting.task().queries().size());
    long[] leastNanos = new long[queries];
    Arrays.fill(leastNanos, Long.MAX_VALUE);
    long bytes = 0;
    for (int round = 0; round < ROUNDS; round++) {
      // Only the last round's count, since earlier ones also read classes from storage.
      bytes = 0;
      for (int query = 0; query < queries; query++) {
        cache.evict();
        long before = cache.bytesRead();
        long start = System.nanoTime();
        setting.hits(query);
        leastNanos[query] = Math.min(leastNanos[query], System.nanoTime() - start);
        bytes += cache.bytesRead() - before;
      }
    }
    cache.restore();
    Arrays.sort(leastNanos);
    return Optional.of(new ColdRun(bytes / 1024.0 / queries, leastNanos[queries / 2] / 1e6))
        .filter(run -> run.kilobytes() > 0);
  }
}
