package io.github.qalpha.core.math;

/** A score and an index in one long. Greater is better: a higher score, then a lower index. */
public final class Ranked {
  private Ranked() {}

  public static long of(float score, int index) {
    return (long) flipNegative(Float.floatToRawIntBits(score)) << 32 | (Integer.MAX_VALUE - index);
  }

  public static int index(long ranked) {
    return Integer.MAX_VALUE - (int) ranked;
  }

  public static float score(long ranked) {
    return Float.intBitsToFloat(flipNegative((int) (ranked >> 32)));
  }

  private static int flipNegative(int bits) {
    return bits ^ (bits >> 31 & Integer.MAX_VALUE);
  }
}
