package io.github.qalpha.core.math;

/** What things take on the heap, to within a few bytes on any JVM. */
public final class Heap {
  /** An object with a few fields. */
  public static final int OBJECT = 24;

  private static final int ARRAY_HEADER = 16;

  private Heap() {}

  /** An array of so many floats or ints. */
  public static long words(long count) {
    return bytes(Float.BYTES * count);
  }

  public static long bytes(long count) {
    return ARRAY_HEADER + count;
  }
}
