package io.github.qalpha.core.math;

import java.util.Random;

/** Seeded choices of rows. */
public final class Sampling {
  private Sampling() {}

  /**
   * Up to {@code count} distinct numbers below {@code total}, ascending. One comes from each equal
   * stretch, so that data sorted by topic is sampled evenly and read in order.
   */
  public static int[] spread(int total, int count, Random random) {
    int[] chosen = new int[Math.min(total, count)];
    for (int i = 0; i < chosen.length; i++) {
      int from = (int) ((long) i * total / chosen.length);
      int to = (int) ((i + 1L) * total / chosen.length);
      chosen[i] = from + random.nextInt(to - from);
    }
    return chosen;
  }

  public static int[] permutation(int size, Random random) {
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      int j = random.nextInt(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }
}
