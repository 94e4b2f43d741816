package io.github.qalpha.input;

import java.util.SplittableRandom;

/**
 * A repeatable sample that takes no memory: the rows are cut into {@code size} even runs, and one
 * is drawn from each. A sorted file is therefore covered from end to end.
 */
public record RowSample(long population, int size, long seed) {
  public RowSample {
    if (size < 1 || size > population) {
      throw new IllegalArgumentException("cannot draw " + size + " of " + population + " rows");
    }
  }

  /** As many rows as wanted, or all there are. */
  public static RowSample upTo(long wanted, long population, long seed) {
    return new RowSample(population, Math.toIntExact(Math.min(wanted, population)), seed);
  }

  /** The row drawn from one run; rows ascend with the index. */
  public long row(int index) {
    return new SplittableRandom(seed * 31 + index).nextLong(runStart(index), runStart(index + 1));
  }

  private long runStart(long index) {
    return index * (population / size) + index * (population % size) / size;
  }
}
