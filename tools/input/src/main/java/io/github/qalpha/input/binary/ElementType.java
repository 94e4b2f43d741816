package io.github.qalpha.input.binary;

import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** How one value is stored. */
public enum ElementType {
  FLOAT16(2, "f2", "F16"),
  BFLOAT16(2, "", "BF16"),
  FLOAT32(4, "f4", "F32"),
  FLOAT64(8, "f8", "F64"),
  INT8(1, "i1", "I8"),
  UINT8(1, "u1", "U8");

  final int bytes;
  final String inNumPy;
  final String inSafetensors;

  ElementType(int bytes, String inNumPy, String inSafetensors) {
    this.bytes = bytes;
    this.inNumPy = inNumPy;
    this.inSafetensors = inSafetensors;
  }

  static Optional<ElementType> find(Predicate<ElementType> wanted) {
    return Stream.of(values()).filter(wanted).findFirst();
  }

  /** Part of an array of any primitive type, as a library returns it. */
  static float[] floats(Object array, int from, int to) {
    if (array instanceof float[] floats) {
      return Arrays.copyOfRange(floats, from, to);
    }
    float[] values = new float[to - from];
    for (int i = from; i < to; i++) {
      // Reflection is slow, and doubles are common.
      values[i - from] =
          (float) (array instanceof double[] doubles ? doubles[i] : Array.getDouble(array, i));
    }
    return values;
  }

  public float[] decode(byte[] stored, ByteOrder order) {
    ByteBuffer buffer = ByteBuffer.wrap(stored).order(order);
    float[] values = new float[stored.length / bytes];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          switch (this) {
            case FLOAT16 -> Float.float16ToFloat(buffer.getShort());
            case BFLOAT16 -> Float.intBitsToFloat(buffer.getShort() << 16);
            case FLOAT32 -> buffer.getFloat();
            case FLOAT64 -> (float) buffer.getDouble();
            case INT8 -> buffer.get();
            case UINT8 -> Byte.toUnsignedInt(buffer.get());
          };
    }
    return values;
  }
}
