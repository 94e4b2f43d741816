package io.github.qalpha.core.model;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A lossless layout for floats that is short if they lie on a {@link
 * io.github.qalpha.core.math.Grid}: each is a signed whole number of {@code bits} bits, times
 * 2^{@code exponent}. At 32 bits they are plain floats.
 */
record PackedNumbers(int bits, int exponent) {
  static final PackedNumbers FLOATS = new PackedNumbers(Float.SIZE, 0);

  private static final int FRACTION_BITS = 23;

  /** The shortest layout that holds these values exactly. */
  static PackedNumbers fitting(float[] values) {
    int exponent = Byte.MAX_VALUE;
    float lowest = 0;
    float highest = 0;
    for (float value : values) {
      if (Float.floatToRawIntBits(value) != 0) {
        int zeros =
            Integer.numberOfTrailingZeros(Float.floatToRawIntBits(value) | 1 << FRACTION_BITS);
        exponent = Math.min(exponent, Math.getExponent(value) - FRACTION_BITS + zeros);
        lowest = Math.min(lowest, value);
        highest = Math.max(highest, value);
      }
    }
    if (exponent < Float.MIN_EXPONENT) {
      return FLOATS;
    }
    long largest =
        Math.max(
            (long) Math.scalb((double) highest, -exponent),
            ~(long) Math.scalb((double) lowest, -exponent));
    int bits = 1 + Long.SIZE - Long.numberOfLeadingZeros(largest);
    return bits < Float.SIZE ? new PackedNumbers(bits, exponent) : FLOATS;
  }

  long bytes(long count) {
    return Math.ceilDiv(count * bits, Byte.SIZE);
  }

  /** Packs from the lowest bit of the first byte up. */
  byte[] pack(float[] values) {
    byte[] bytes = new byte[Math.toIntExact(bytes(values.length))];
    if (bits == Float.SIZE) {
      ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().put(values);
      return bytes;
    }
    double perUnit = Math.scalb(1.0, -exponent);
    long pending = 0;
    int filled = 0;
    int at = 0;
    for (float value : values) {
      pending |= ((long) (value * perUnit) & ((1L << bits) - 1)) << filled;
      for (filled += bits; filled >= Byte.SIZE; filled -= Byte.SIZE) {
        bytes[at++] = (byte) pending;
        pending >>>= Byte.SIZE;
      }
    }
    if (filled > 0) {
      bytes[at] = (byte) pending;
    }
    return bytes;
  }

  float[] unpack(ByteBuffer source, int count) {
    float[] values = new float[count];
    if (bits == Float.SIZE) {
      source.asFloatBuffer().get(values);
      return values;
    }
    float step = Math.scalb(1f, exponent);
    long pending = 0;
    int filled = 0;
    for (int i = 0; i < count; i++) {
      for (; filled < bits; filled += Byte.SIZE) {
        pending |= Byte.toUnsignedLong(source.get()) << filled;
      }
      values[i] = step * (float) (pending << -bits >> -bits);
      pending >>>= bits;
      filled -= bits;
    }
    return values;
  }
}
