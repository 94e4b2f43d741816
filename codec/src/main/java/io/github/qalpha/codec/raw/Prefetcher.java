package io.github.qalpha.codec.raw;

import java.io.IOException;
import java.util.Optional;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.IOSupplier;

/**
 * Asks the system for raw vectors that are not in memory, so that a disk fetches them side by side.
 * A page that was asked for is also read without its neighbours, whatever the directory's advice.
 *
 * <p>Lucene stops prefetching from a mapping after a few hits, which suits a file that is either
 * all in memory or not at all. So this looks first, and sends only the misses, through a mapping
 * that no hit passes through.
 */
final class Prefetcher {
  /** Looking is a system call. After so many hits in a row, few enough are missing to stop. */
  private static final int HITS_UNTIL_SAMPLING = 256;

  /** Then it looks at one in so many, until that is a miss. */
  private static final int SAMPLED = 64;

  /** Threads may lose each other's counts, which only moves the next look. */
  private long sinceMiss;

  /**
   * Starts to fetch some vectors.
   *
   * @param vectors those of a field, one after another
   * @param forMisses gives the same bytes through the other mapping
   */
  void prefetch(
      IndexInput vectors,
      IOSupplier<IndexInput> forMisses,
      int vectorBytes,
      int[] ordinals,
      int count)
      throws IOException {
    long hits = sinceMiss;
    IndexInput other = null;
    for (int i = 0; i < count; i++) {
      if (++hits > HITS_UNTIL_SAMPLING && hits % SAMPLED != 0) {
        continue;
      }
      long start = (long) ordinals[i] * vectorBytes;
      Optional<Boolean> loaded = vectors.slice("vector", start, vectorBytes).isLoaded();
      if (loaded.isEmpty()) {
        hits = 0;
        vectors.prefetch(start, vectorBytes);
      } else if (!loaded.get()) {
        hits = 0;
        other = other == null ? forMisses.get() : other;
        other.prefetch(start, vectorBytes);
      }
    }
    sinceMiss = hits;
  }
}
