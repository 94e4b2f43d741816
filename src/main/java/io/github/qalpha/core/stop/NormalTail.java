package io.github.qalpha.core.stop;

/** The chance that a normal variable exceeds its mean by so many deviations, from a table. */
final class NormalTail {
  private static final int STEPS = 32;
  private static final int REACH = 6;
  private static final float[] TAILS = new float[2 * REACH * STEPS + 1];

  static {
    for (int i = TAILS.length - 2; i >= 0; i--) {
      double middle = (i + 0.5) / STEPS - REACH;
      double density = Math.exp(-middle * middle / 2) / Math.sqrt(2 * Math.PI);
      TAILS[i] = (float) (TAILS[i + 1] + density / STEPS);
    }
  }

  private NormalTail() {}

  /** Zero for NaN, which is what a tie gives when there is no error at all. */
  static float beyond(double deviations) {
    return deviations < REACH ? TAILS[(int) (Math.max(0, deviations + REACH) * STEPS + 0.5)] : 0;
  }
}
