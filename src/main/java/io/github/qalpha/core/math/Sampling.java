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
    int stretches = Math.min(total, count);
    return spread(total, stretches, 0, stretches, random);
  }

  /** A part of such a choice: {@code count} numbers, from stretch {@code first} on. */
  public static int[] spread(int total, int stretches, int first, int count, Random random) {
    int[] chosen = new int[count];
    for (int i = 0; i < count; i++) {
      int from = (int) (((long) first + i) * total / stretches);
      int to = (int) ((first + i + 1L) * total / stretches);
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
