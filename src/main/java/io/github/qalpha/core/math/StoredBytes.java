package io.github.qalpha.core.math;

/** One thread's view of a segment's codes or centroids. Failures are unchecked. */
public interface StoredBytes {
  void read(long position, byte[] into, int length);

  /**
   * Announces a read. Java has no prefetch instruction, but the cache misses of plain loads overlap
   * if little comes between them.
   */
  default void touch(long position, int length) {}
}
