package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.Kernels.BLOCK;

/** Vectors of signed bytes, interleaved in blocks of 64 and stored with 128 added. */
public record ByteTiles(int depth, int paddedCount, byte[] values) {
  static final int ZERO = 128;

  /** Interleaves {@code count} vectors that lie one after another. */
  public static ByteTiles of(byte[] vectors, int count, int depth) {
    int padded = Math.ceilDiv(count, BLOCK) * BLOCK;
    ByteTiles tiles = new ByteTiles(depth, padded, new byte[padded * depth]);
    for (int vector = 0; vector < count; vector++) {
      for (int d = 0; d < depth; d++) {
        tiles.values[tiles.position(vector, d)] = (byte) (vectors[vector * depth + d] + ZERO);
      }
    }
    return tiles;
  }

  public int get(int vector, int d) {
    return Byte.toUnsignedInt(values[position(vector, d)]) - ZERO;
  }

  private int position(int vector, int d) {
    return (vector & -BLOCK) * depth + d * BLOCK + Kernels.codeAt(vector & (BLOCK - 1));
  }
}
