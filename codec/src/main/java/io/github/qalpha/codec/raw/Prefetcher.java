package io.github.qalpha.codec.raw;

import java.io.IOException;
import java.util.Optional;
import java.util.function.LongSupplier;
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

  /** Then it looks at one vector so often, until one is missing. */
  private static final long NANOS_BETWEEN_SAMPLES = 1_000_000;

  private final LongSupplier nanoTime;

  /** Threads may lose each other's writes to these, which only moves the next look. */
  private long sinceMiss;

  private long lastSample;

  Prefetcher(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    this.lastSample = nanoTime.getAsLong();
  }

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
    for (int i = 0; i < count && (++hits <= HITS_UNTIL_SAMPLING || sampleIsDue()); i++) {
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

  private boolean sampleIsDue() {
    long now = nanoTime.getAsLong();
    if (now - lastSample < NANOS_BETWEEN_SAMPLES) {
      return false;
    }
    lastSample = now;
    return true;
  }
}
