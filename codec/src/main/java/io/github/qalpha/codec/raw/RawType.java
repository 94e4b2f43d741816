package io.github.qalpha.codec.raw;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Magnitude;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Word;
import java.util.Locale;
import java.util.Map;
import org.apache.lucene.index.DocValuesSkipIndexType;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.BitUtil;

/**
 * How a field's raw vectors are stored. A vector that was read back is stored again bit for bit, so
 * no merge adds to the loss, whatever readers the vector passes through.
 */
public enum RawType {
  /** The floats or bytes that were given. */
  EXACT(0) {
    @Override
    public int bytes(FieldInfo field) {
      return field.getVectorDimension() * field.getVectorEncoding().byteSize;
    }

    @Override
    void encode(float[] vector, byte[] record) {
      for (int d = 0; d < vector.length; d++) {
        record[d] = (byte) vector[d];
      }
    }

    @Override
    void decode(byte[] record, float[] vector) {
      Kernels.BEST.widenBytes(record, 1, vector);
    }
  },

  /** The top half of each float, rounded to the nearest and ties to even. */
  BFLOAT16(1) {
    @Override
    public int bytes(FieldInfo field) {
      return field.getVectorDimension() * Short.BYTES;
    }

    @Override
    void encode(float[] vector, byte[] record) {
      for (int d = 0; d < vector.length; d++) {
        int bits = Float.floatToRawIntBits(vector[d]);
        int rounded = bits + 0x7FFF + (bits >>> Short.SIZE & 1);
        BitUtil.VH_LE_SHORT.set(record, d * Short.BYTES, (short) (rounded >>> Short.SIZE));
      }
    }

    @Override
    void decode(byte[] record, float[] vector) {
      Kernels.BEST.widenBfloat16(record, vector);
    }
  },

  /** Signed bytes, and then a float that scales them. */
  INT8(2) {
    @Override
    public int bytes(FieldInfo field) {
      return field.getVectorDimension() + Float.BYTES;
    }

    @Override
    void encode(float[] vector, byte[] record) {
      Int8Rounding.encode(vector, record);
    }

    @Override
    void decode(byte[] record, float[] vector) {
      Kernels.BEST.widenBytes(
          record, (float) BitUtil.VH_LE_FLOAT.get(record, vector.length), vector);
    }
  };

  private final int wireNumber;

  RawType(int wireNumber) {
    this.wireNumber = wireNumber;
  }

  /** What the options ask for. Bytes are as narrow as can be, and stay exact. */
  public static RawType of(FieldInfo field, Options options) {
    if (field.getVectorEncoding() == VectorEncoding.BYTE) {
      return EXACT;
    }
    if (options.is(Key.RAW, Word.BFLOAT16)) {
      return BFLOAT16;
    }
    return options.is(Key.RAW, Word.INT8) ? INT8 : EXACT;
  }

  public static RawType fromWire(int number, FieldInfo field) {
    for (RawType type : values()) {
      if (type.wireNumber == number
          && (type == EXACT || field.getVectorEncoding() == VectorEncoding.FLOAT32)) {
        return type;
      }
    }
    throw new IllegalArgumentException(
        field.getVectorEncoding() + " vectors cannot be of raw type " + number);
  }

  public int wireNumber() {
    return wireNumber;
  }

  /** What one of the field's vectors takes. */
  public abstract int bytes(FieldInfo field);

  /** For a field that is {@linkplain #stored stored} as bytes. */
  abstract void encode(float[] vector, byte[] record);

  abstract void decode(byte[] record, float[] vector);

  /** The vector as it will be read back; it may not {@linkplain #holds fit}. */
  public float[] rounded(FieldInfo field, float[] vector) {
    if (this == EXACT) {
      return vector.clone();
    }
    byte[] record = new byte[bytes(field)];
    float[] rounded = new float[vector.length];
    encode(vector, record);
    decode(record, rounded);
    return rounded;
  }

  /** Whether a rounded vector can be scored: it is finite, and has a direction if it needs one. */
  public static boolean holds(FieldInfo field, float[] rounded) {
    float largest = Magnitude.largest(rounded, 0);
    return Float.isFinite(largest)
        && (largest > 0 || field.getVectorSimilarityFunction() != VectorSimilarityFunction.COSINE);
  }

  /** The field as Lucene's flat format sees it, to which a narrow vector is a vector of bytes. */
  FieldInfo stored(FieldInfo field) {
    return new FieldInfo(
        field.name,
        field.number,
        false,
        false,
        false,
        IndexOptions.NONE,
        DocValuesType.NONE,
        DocValuesSkipIndexType.NONE,
        -1,
        Map.of(),
        0,
        0,
        0,
        this == EXACT ? field.getVectorDimension() : bytes(field),
        this == EXACT ? field.getVectorEncoding() : VectorEncoding.BYTE,
        field.getVectorSimilarityFunction(),
        false,
        false);
  }

  /** The value of the {@code raw} option, or {@code exact}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
