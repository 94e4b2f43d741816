package io.github.qalpha.core.transform;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Heap;
import io.github.qalpha.core.math.Sampling;
import java.util.Random;

/**
 * A random rotation that takes almost no time or space. Each round shuffles the components, flips
 * some signs, and applies a Hadamard transform to the first, or in odd rounds the last, power of
 * two of them.
 *
 * @param sources for each round and component, twice where it comes from, plus 1 if it is negated
 */
public record HadamardRotation(int axes, int[] sources) implements Rotation {
  public static final int ROUNDS = 3;

  public static HadamardRotation random(int dimensions, Random random) {
    int[] sources = new int[ROUNDS * dimensions];
    for (int round = 0; round < ROUNDS; round++) {
      int[] order = Sampling.permutation(dimensions, random);
      for (int d = 0; d < dimensions; d++) {
        sources[round * dimensions + d] = 2 * order[d] + random.nextInt(2);
      }
    }
    return new HadamardRotation(dimensions, sources);
  }

  @Override
  public long heapBytes() {
    return Heap.OBJECT + Heap.words(sources.length);
  }

  @Override
  public float[] apply(float[] vector) {
    float[] current = vector;
    for (int round = 0; round < ROUNDS; round++) {
      float[] next = new float[axes];
      for (int d = 0; d < axes; d++) {
        int source = sources[round * axes + d];
        next[d] = signed(current[source >> 1], source);
      }
      mix(next, round);
      current = next;
    }
    return current;
  }

  @Override
  public float[] undo(float[] rotated) {
    float[] current = rotated.clone();
    for (int round = ROUNDS - 1; round >= 0; round--) {
      mix(current, round);
      float[] previous = new float[axes];
      for (int d = 0; d < axes; d++) {
        int source = sources[round * axes + d];
        previous[source >> 1] = signed(current[d], source);
      }
      current = previous;
    }
    return current;
  }

  private static float signed(float value, int source) {
    return Float.intBitsToFloat(Float.floatToRawIntBits(value) ^ source << 31);
  }

  /** Its own inverse. */
  private void mix(float[] values, int round) {
    int size = Integer.highestOneBit(axes);
    int start = round % 2 == 0 ? 0 : axes - size;
    Kernels.BEST.hadamard(values, start, size);
    float norm = (float) (1 / Math.sqrt(size));
    for (int d = start; d < start + size; d++) {
      values[d] *= norm;
    }
  }
}
