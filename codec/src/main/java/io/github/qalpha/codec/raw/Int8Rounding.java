package io.github.qalpha.codec.raw;

import io.github.qalpha.core.math.Magnitude;
import java.util.Arrays;
import org.apache.lucene.util.BitUtil;

/**
 * Rounds a vector to signed bytes, the largest of them 127 or -127, and a scale that keeps its
 * length. Unit vectors thus stay so, and the error is at right angles to the vector, where the
 * queries that are near it see little of it.
 */
final class Int8Rounding {
  private Int8Rounding() {}

  static void encode(float[] vector, byte[] record) {
    float largest = Magnitude.largest(vector, Float.MIN_VALUE);
    double factor = Byte.MAX_VALUE / (double) largest;
    for (int d = 0; d < vector.length; d++) {
      record[d] = (byte) Math.rint(vector[d] * factor);
    }
    float scale = scale(vector, record, largest / Byte.MAX_VALUE);
    if (scale == 0) {
      Arrays.fill(record, (byte) 0);
    }
    BitUtil.VH_LE_FLOAT.set(record, vector.length, scale);
  }

  private static float scale(float[] vector, byte[] steps, float step) {
    // A vector that was rounded before has a scale that loses nothing, at most one float away.
    for (float scale : new float[] {step, Math.nextDown(step), Math.nextUp(step)}) {
      if (reproduces(vector, steps, scale)) {
        return scale;
      }
    }
    double squaredLength = 0;
    int squaredSteps = 0;
    for (int d = 0; d < vector.length; d++) {
      squaredLength += (double) vector[d] * vector[d];
      squaredSteps += steps[d] * steps[d];
    }
    return (float) Math.sqrt(squaredLength / squaredSteps);
  }

  private static boolean reproduces(float[] vector, byte[] steps, float scale) {
    for (int d = 0; d < vector.length; d++) {
      if (steps[d] * scale != vector[d]) {
        return false;
      }
    }
    return true;
  }
}
