package io.github.qalpha.core.model;

import io.github.qalpha.core.options.NormStorage;
import java.util.Arrays;

/**
 * Turns the norm term of a vector into the bits that its code holds, and back.
 *
 * @param levels ascending; 256 for {@link NormStorage#BYTE}, and otherwise none
 */
public record Norms(NormStorage storage, float[] levels) {
  static final int LEVELS = 256;

  /** A non-uniform quantizer: Lloyd's algorithm in one dimension, started from quantiles. */
  static Norms learnByte(float[] terms) {
    float[] sorted = terms.clone();
    Arrays.sort(sorted);
    Norms norms = new Norms(NormStorage.BYTE, new float[LEVELS]);
    for (int level = 0; level < LEVELS; level++) {
      // Denser than even towards both ends, where quantiles lie far apart.
      double quantile = (1 - Math.cos(Math.PI * (level + 0.5) / LEVELS)) / 2;
      norms.levels[level] = sorted[(int) (quantile * sorted.length)];
    }
    for (int iteration = 0; iteration < 10; iteration++) {
      double[] sums = new double[LEVELS];
      int[] counts = new int[LEVELS];
      for (float term : sorted) {
        int level = norms.encode(term);
        sums[level] += term;
        counts[level]++;
      }
      for (int level = 0; level < LEVELS; level++) {
        if (counts[level] > 0) {
          norms.levels[level] = (float) (sums[level] / counts[level]);
        }
      }
      Arrays.sort(norms.levels);
    }
    return norms;
  }

  int encode(float term) {
    return switch (storage) {
      case EXACT -> 0;
      case BYTE -> nearestLevel(term);
      case FLOAT -> (Float.floatToIntBits(term) + 0x80) >>> 8;
    };
  }

  public float decode(int bits) {
    return storage == NormStorage.BYTE ? levels[bits] : Float.intBitsToFloat(bits << 8);
  }

  private int nearestLevel(float term) {
    int found = Arrays.binarySearch(levels, term);
    int above = Math.clamp(found >= 0 ? found : -found - 1, 1, LEVELS - 1);
    return term - levels[above - 1] <= levels[above] - term ? above - 1 : above;
  }
}
