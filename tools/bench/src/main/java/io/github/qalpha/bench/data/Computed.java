package io.github.qalpha.bench.data;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.apache.lucene.util.VectorUtil;

/** Vectors that are made when they are asked for, so that no copy of a set is on the heap. */
public final class Computed extends AbstractList<float[]> implements RandomAccess {
  private final int size;
  private final IntFunction<float[]> rows;

  public Computed(int size, IntFunction<float[]> rows) {
    this.size = size;
    this.rows = rows;
  }

  /**
   * A real set grown to any size. Its own rows come first. Each later one is two parts of a real
   * row and one part of another, chosen at random, at the length of the first.
   */
  public static Computed mixtures(List<float[]> real, int size) {
    return new Computed(size, row -> row < real.size() ? real.get(row) : mixture(real, row));
  }

  private static float[] mixture(List<float[]> real, int row) {
    float[] main = real.get(row % real.size());
    float[] other = real.get(new SplittableRandom(row).nextInt(real.size()));
    float[] mixed = new float[main.length];
    for (int d = 0; d < mixed.length; d++) {
      mixed[d] = 2 * main[d] + other[d];
    }
    float squared = Math.max(VectorUtil.dotProduct(mixed, mixed), Float.MIN_NORMAL);
    float scale = (float) Math.sqrt(VectorUtil.dotProduct(main, main) / squared);
    for (int d = 0; d < mixed.length; d++) {
      mixed[d] *= scale;
    }
    return mixed;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public float[] get(int row) {
    return rows.apply(Objects.checkIndex(row, size));
  }
}
