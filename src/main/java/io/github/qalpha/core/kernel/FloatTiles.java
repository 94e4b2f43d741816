package io.github.qalpha.core.kernel;

/**
 * Vectors interleaved in tiles of 16, so that one load holds the same component of many.
 *
 * @param values component {@code d} of vector {@code 16t + i} at {@code 16(t * depth + d) + i}
 */
public record FloatTiles(int depth, int paddedCount, float[] values) {
  public static final int TILE = 16;

  /** Interleaves {@code count} vectors that lie one after another. */
  public static FloatTiles of(float[] vectors, int count, int depth) {
    int padded = Math.ceilDiv(count, TILE) * TILE;
    FloatTiles tiles = new FloatTiles(depth, padded, new float[padded * depth]);
    for (int vector = 0; vector < count; vector++) {
      int start = tiles.start(vector);
      for (int d = 0; d < depth; d++) {
        tiles.values[start + d * TILE] = vectors[vector * depth + d];
      }
    }
    return tiles;
  }

  int start(int vector) {
    return (vector & -TILE) * depth + (vector & (TILE - 1));
  }
}
