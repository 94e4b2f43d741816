package io.github.qalpha.core.math;

/** One thread's view of a segment's codes or centroids. Failures are unchecked. */
public interface StoredBytes {
  /** A processor fetches so many bytes at a time. */
  int CACHE_LINE = 64;

  void read(long position, byte[] into, int length);

  /**
   * Announces reads. Java has no prefetch instruction, but the cache misses of plain loads overlap
   * if nothing comes between them.
   */
  default void touch(long[] positions, int count) {}
}
