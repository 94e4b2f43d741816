package io.github.qalpha.codec.segment;

import io.github.qalpha.core.math.Magnitude;
import java.io.IOException;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.KnnVectorValues;

/** Converts between Lucene's two kinds of vector and the floats that are coded. */
public final class Floats {
  private Floats() {}

  /** A float vector itself, or a byte vector's values. */
  public static float[] of(Object vector) {
    if (vector instanceof float[] floats) {
      return floats;
    }
    byte[] bytes = (byte[]) vector;
    float[] floats = new float[bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      floats[i] = bytes[i];
    }
    return floats;
  }

  public static float[] read(KnnVectorValues values, int ord) throws IOException {
    return values instanceof FloatVectorValues floats
        ? floats.vectorValue(ord)
        : of(((ByteVectorValues) values).vectorValue(ord));
  }

  /** The nearest byte vector; with {@code directionOnly}, after stretching it to the full range. */
  public static byte[] round(float[] vector, boolean directionOnly) {
    float largest = Magnitude.largest(vector, Float.MIN_NORMAL);
    byte[] bytes = new byte[vector.length];
    for (int i = 0; i < bytes.length; i++) {
      float value = directionOnly ? vector[i] / largest * Byte.MAX_VALUE : vector[i];
      bytes[i] = (byte) Math.clamp(Math.round(value), Byte.MIN_VALUE, Byte.MAX_VALUE);
    }
    return bytes;
  }
}
