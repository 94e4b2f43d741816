package io.github.qalpha.input.binary;

import java.nio.ByteBuffer;

/** How one value is stored. */
enum ElementType {
  FLOAT16(2),
  BFLOAT16(2),
  FLOAT32(4),
  FLOAT64(8),
  INT8(1),
  UINT8(1);

  final int bytes;

  ElementType(int bytes) {
    this.bytes = bytes;
  }

  float next(ByteBuffer buffer) {
    return switch (this) {
      case FLOAT16 -> Float.float16ToFloat(buffer.getShort());
      case BFLOAT16 -> Float.intBitsToFloat(buffer.getShort() << 16);
      case FLOAT32 -> buffer.getFloat();
      case FLOAT64 -> (float) buffer.getDouble();
      case INT8 -> buffer.get();
      case UINT8 -> Byte.toUnsignedInt(buffer.get());
    };
  }

  float[] next(ByteBuffer buffer, int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = next(buffer);
    }
    return values;
  }
}
