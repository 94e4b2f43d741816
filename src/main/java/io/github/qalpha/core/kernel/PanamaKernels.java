package io.github.qalpha.core.kernel;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.B2I;
import static jdk.incubator.vector.VectorOperators.GT;
import static jdk.incubator.vector.VectorOperators.I2B;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.MAX;
import static jdk.incubator.vector.VectorOperators.MIN;
import static jdk.incubator.vector.VectorOperators.NE;
import static jdk.incubator.vector.VectorOperators.S2I;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels in the JDK's Vector API, at the machine's own width. No method here or in its helpers
 * passes vectors to another: if the compiler then declined to inline it, each would be allocated.
 */
final class PanamaKernels implements Kernels {
  /** The property lets any machine test every width, if need be by emulation. */
  static final VectorShape SHAPE =
      VectorShape.forBitSize(
          Integer.getInteger(
              "qalpha.tests.vectorBits",
              Math.min(512, VectorShape.preferredShape().vectorBitSize())));

  static final VectorSpecies<Float> FLOATS = SHAPE.withLanes(float.class);
  static final VectorSpecies<Integer> INTS = SHAPE.withLanes(int.class);
  static final VectorSpecies<Byte> BYTES = SHAPE.withLanes(byte.class);
  static final int LANES = FLOATS.length();

  private static final VectorSpecies<Byte> NARROW_BYTES =
      LANES == 16 ? ByteVector.SPECIES_128 : ByteVector.SPECIES_64;
  private static final VectorSpecies<Byte> HALF_BYTES =
      VectorShape.forBitSize(SHAPE.vectorBitSize() / 2).withLanes(byte.class);
  private static final IntVector LANE_NUMBERS = IntVector.zero(INTS).addIndex(1);
  private static final Butterfly SPAN_1 = Butterfly.of(1);
  private static final Butterfly SPAN_2 = Butterfly.of(2);
  private static final Butterfly SPAN_4 = Butterfly.of(4);
  private static final Butterfly SPAN_8 = Butterfly.of(8);
  private static final ScalarKernels SCALAR = new ScalarKernels();

  /** One level of the Hadamard transform, between lanes of the same vector. */
  private record Butterfly(VectorShuffle<Float> partners, FloatVector signs) {
    static Butterfly of(int span) {
      float[] signs = new float[LANES];
      for (int lane = 0; lane < LANES; lane++) {
        signs[lane] = (lane & span) == 0 ? 1 : -1;
      }
      return new Butterfly(
          VectorShuffle.fromOp(FLOATS, lane -> (lane ^ span) % LANES),
          FloatVector.fromArray(FLOATS, signs, 0));
    }

    void apply(float[] values, int from, int to) {
      for (int i = from; i < to; i += LANES) {
        FloatVector vector = FloatVector.fromArray(FLOATS, values, i);
        vector.fma(signs, vector.rearrange(partners)).intoArray(values, i);
      }
    }
  }

  static int bits() {
    return SHAPE.vectorBitSize();
  }

  @Override
  public String name() {
    return "Panama, " + bits() + "-bit";
  }

  @Override
  public float dot(float[] a, int aOffset, float[] b, int bOffset, int length) {
    int whole = length & -LANES;
    float tail = SCALAR.dot(a, aOffset + whole, b, bOffset + whole, length - whole);
    return whole == 0 ? tail : tail + wholeDot(a, aOffset, b, bOffset, whole);
  }

  private static float wholeDot(float[] a, int aOffset, float[] b, int bOffset, int length) {
    FloatVector sum = FloatVector.zero(FLOATS);
    for (int i = 0; i < length; i += LANES) {
      sum =
          FloatVector.fromArray(FLOATS, a, aOffset + i)
              .fma(FloatVector.fromArray(FLOATS, b, bOffset + i), sum);
    }
    // Unlike reduceLanes, this adds in the same order before and after it is compiled.
    sum = sum.add(sum.rearrange(SPAN_1.partners()));
    sum = sum.add(sum.rearrange(SPAN_2.partners()));
    if (LANES > 4) {
      sum = sum.add(sum.rearrange(SPAN_4.partners()));
    }
    if (LANES > 8) {
      sum = sum.add(sum.rearrange(SPAN_8.partners()));
    }
    return sum.lane(0);
  }

  @Override
  public float dot(float[] floats, byte[] bytes, int offset) {
    int whole = floats.length & -(2 * LANES);
    FloatVector sum = FloatVector.zero(FLOATS);
    FloatVector other = sum;
    for (int i = 0; i < whole; i += 2 * LANES) {
      sum =
          FloatVector.fromArray(FLOATS, floats, i)
              .fma(
                  ByteVector.fromArray(NARROW_BYTES, bytes, offset + i)
                      .convertShape(B2I, INTS, 0)
                      .convert(I2F, 0),
                  sum);
      other =
          FloatVector.fromArray(FLOATS, floats, i + LANES)
              .fma(
                  ByteVector.fromArray(NARROW_BYTES, bytes, offset + i + LANES)
                      .convertShape(B2I, INTS, 0)
                      .convert(I2F, 0),
                  other);
    }
    sum = sum.add(other);
    sum = sum.add(sum.rearrange(SPAN_1.partners()));
    sum = sum.add(sum.rearrange(SPAN_2.partners()));
    if (LANES > 4) {
      sum = sum.add(sum.rearrange(SPAN_4.partners()));
    }
    if (LANES > 8) {
      sum = sum.add(sum.rearrange(SPAN_8.partners()));
    }
    return sum.lane(0) + ScalarKernels.dotFrom(whole, floats, bytes, offset);
  }

  @Override
  public int between(float[] values, float low, float high, int[] indexes) {
    int count = 0;
    for (int i = 0; i < values.length; i += LANES) {
      FloatVector some = FloatVector.fromArray(FLOATS, values, i);
      long found = some.compare(GT, low).toLong() & ~some.compare(GT, high).toLong();
      for (; found != 0; found &= found - 1) {
        indexes[count++] = i + Long.numberOfTrailingZeros(found);
      }
    }
    return count;
  }

  @Override
  public void addScaled(
      float factor, float[] from, int fromOffset, float[] to, int toOffset, int length) {
    int whole = length & -LANES;
    for (int i = 0; i < whole; i += LANES) {
      FloatVector.fromArray(FLOATS, from, fromOffset + i)
          .fma(
              FloatVector.broadcast(FLOATS, factor),
              FloatVector.fromArray(FLOATS, to, toOffset + i))
          .intoArray(to, toOffset + i);
    }
    SCALAR.addScaled(factor, from, fromOffset + whole, to, toOffset + whole, length - whole);
  }

  @Override
  public void multiply(
      float[] rows,
      int offset,
      int stride,
      int count,
      FloatTiles tiles,
      float[] out,
      int outOffset) {
    PanamaProducts.multiply(rows, offset, stride, count, tiles, out, outOffset);
  }

  @Override
  public void multiply(float[] query, ByteTiles tiles, float[] out) {
    PanamaProducts.multiply(query, tiles, out);
  }

  @Override
  public int argmax(float[] scores, int offset, float[] bias) {
    IntVector best = IntVector.broadcast(INTS, Integer.MIN_VALUE);
    IntVector where = IntVector.zero(INTS);
    for (int i = 0; i < bias.length; i += LANES) {
      // As ints in the same order: a float maximum is slow, for the sake of NaN.
      IntVector bits =
          FloatVector.fromArray(FLOATS, scores, offset + i)
              .add(FloatVector.fromArray(FLOATS, bias, i))
              .reinterpretAsInts();
      IntVector score = bits.lanewise(XOR, bits.lanewise(ASHR, 31).and(Integer.MAX_VALUE));
      VectorMask<Integer> better = score.compare(GT, best);
      where = where.blend(LANE_NUMBERS.lanewise(ADD, i), better);
      best = best.max(score);
    }
    return where.blend(Integer.MAX_VALUE, best.compare(NE, best.reduceLanes(MAX))).reduceLanes(MIN);
  }

  @Override
  public void hadamard(float[] values, int offset, int size) {
    if (size < LANES) {
      SCALAR.hadamard(values, offset, size);
      return;
    }
    SPAN_1.apply(values, offset, offset + size);
    SPAN_2.apply(values, offset, offset + size);
    if (LANES > 4) {
      SPAN_4.apply(values, offset, offset + size);
    }
    if (LANES > 8) {
      SPAN_8.apply(values, offset, offset + size);
    }
    for (int span = LANES; span < size; span *= 2) {
      wideButterflies(values, offset, size, span);
    }
  }

  private static void wideButterflies(float[] values, int offset, int size, int span) {
    for (int pair = 0; pair < size / 2; pair += LANES) {
      int i = offset + pair + (pair & -span);
      FloatVector low = FloatVector.fromArray(FLOATS, values, i);
      FloatVector high = FloatVector.fromArray(FLOATS, values, i + span);
      low.add(high).intoArray(values, i);
      low.sub(high).intoArray(values, i + span);
    }
  }

  @Override
  public float maxMagnitude(float[] values) {
    IntVector max = IntVector.zero(INTS);
    for (int i = 0; i < values.length; i += LANES) {
      max =
          max.max(
              FloatVector.fromArray(FLOATS, values, i).reinterpretAsInts().and(Integer.MAX_VALUE));
    }
    return Float.intBitsToFloat(max.reduceLanes(MAX));
  }

  @Override
  public void narrow(float[] values, float factor, float shift, byte[] out) {
    for (int i = 0; i < values.length; i += LANES) {
      FloatVector.fromArray(FLOATS, values, i)
          .mul(factor)
          .add(shift)
          // This leaves the nearest integer in the low bits, without a cast's checks for NaN and
          // range.
          .add(0x1.8p23f)
          .reinterpretAsInts()
          .convertShape(I2B, NARROW_BYTES, 0)
          .reinterpretAsBytes()
          .intoArray(out, i);
    }
  }

  @Override
  public void widenBytes(byte[] bytes, float scale, float[] out) {
    int i = 0;
    // At 128 bits the narrowest load holds more bytes than there are lanes.
    for (int last = out.length - NARROW_BYTES.length(); i <= last; i += LANES) {
      ByteVector.fromArray(NARROW_BYTES, bytes, i)
          .convertShape(B2I, INTS, 0)
          .convert(I2F, 0)
          .reinterpretAsFloats()
          .mul(scale)
          .intoArray(out, i);
    }
    ScalarKernels.widenBytesFrom(i, bytes, scale, out);
  }

  @Override
  public void widenBfloat16(byte[] bytes, float[] out) {
    int whole = out.length & -LANES;
    for (int i = 0; i < whole; i += LANES) {
      ByteVector.fromArray(HALF_BYTES, bytes, 2 * i)
          .reinterpretAsShorts()
          .convertShape(S2I, INTS, 0)
          .lanewise(LSHL, 16)
          .reinterpretAsFloats()
          .intoArray(out, i);
    }
    ScalarKernels.widenBfloat16From(whole, bytes, out);
  }

  @Override
  public long scan(
      byte[] codes, int count, int fullWidth, NibbleTable table, float floor, Estimates estimates) {
    return count <= fullWidth && count > NARROW_BLOCK
        ? PanamaScan.scanBlock(codes, count, table, floor, estimates)
        : PanamaScan.scanNarrowBlocks(codes, count, table, floor, estimates);
  }
}
