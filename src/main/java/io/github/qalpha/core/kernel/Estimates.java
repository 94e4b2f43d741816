package io.github.qalpha.core.kernel;

/** What {@link Kernels#scan} works in and leaves behind. It serves one thread. */
public final class Estimates {
  final float[] scores = new float[Kernels.BLOCK];
  final int[] sums = new int[Kernels.BLOCK];

  /** The weights and norms of narrow blocks, as the four columns of one wide block. */
  final byte[] terms = new byte[4 * Kernels.BLOCK];

  /** At the places that {@link Kernels#codeAt} maps to codes. */
  public float[] scores() {
    return scores;
  }
}
