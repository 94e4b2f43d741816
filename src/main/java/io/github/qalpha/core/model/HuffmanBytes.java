package io.github.qalpha.core.model;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/** Rounded coordinates as a raw DEFLATE stream. They have few values, and small ones are common. */
final class HuffmanBytes {
  private HuffmanBytes() {}

  static byte[] pack(byte[] values) {
    Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
    try {
      // Coordinates do not repeat in runs, and this way none takes less than a bit.
      deflater.setStrategy(Deflater.HUFFMAN_ONLY);
      deflater.setInput(values);
      deflater.finish();
      ByteArrayOutputStream packed = new ByteArrayOutputStream();
      byte[] buffer = new byte[1 << 13];
      while (!deflater.finished()) {
        packed.write(buffer, 0, deflater.deflate(buffer));
      }
      return packed.toByteArray();
    } finally {
      deflater.end();
    }
  }

  /** Throws {@link IllegalArgumentException} unless the stream holds just so many values. */
  static byte[] unpack(ByteBuffer packed, long count) {
    if (count > (long) Byte.SIZE * packed.remaining()) {
      throw new IllegalArgumentException(packed.remaining() + " bytes cannot hold " + count);
    }
    byte[] values = new byte[(int) count];
    Inflater inflater = new Inflater(true);
    try {
      inflater.setInput(packed);
      if (inflater.inflate(values) < count || !inflater.finished() || packed.hasRemaining()) {
        throw new IllegalArgumentException("packed rows do not hold " + count + " values");
      }
      return values;
    } catch (DataFormatException e) {
      throw new IllegalArgumentException("packed rows are not a DEFLATE stream", e);
    } finally {
      inflater.end();
    }
  }
}
