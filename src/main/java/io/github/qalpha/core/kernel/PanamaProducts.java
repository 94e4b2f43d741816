package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;
import static io.github.qalpha.core.kernel.Kernels.BLOCK;
import static io.github.qalpha.core.kernel.Kernels.ROWS;
import static io.github.qalpha.core.kernel.PanamaKernels.BYTES;
import static io.github.qalpha.core.kernel.PanamaKernels.FLOATS;
import static io.github.qalpha.core.kernel.PanamaKernels.LANES;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/**
 * Matrix products. Every result adds its terms in order of depth, so it is the same whichever block
 * shape computed it.
 */
final class PanamaProducts {
  private PanamaProducts() {}

  static void multiply(
      float[] rows,
      int offset,
      int stride,
      int count,
      FloatTiles tiles,
      float[] out,
      int outOffset) {
    int outStride = tiles.paddedCount();
    int blockedRows = count - count % ROWS;
    int paired = outStride & -(2 * LANES);
    for (int vector = 0; vector < paired; vector += 2 * LANES) {
      for (int row = 0; row < blockedRows; row += ROWS) {
        sixByTwo(
            rows, offset + row * stride, stride, tiles, vector, out, outOffset + row * outStride);
      }
    }
    for (int row = 0; paired < outStride && row < blockedRows; row += ROWS) {
      sixByOne(
          rows, offset + row * stride, stride, tiles, paired, out, outOffset + row * outStride);
    }
    for (int row = blockedRows; row < count; row++) {
      int from = offset + row * stride;
      int to = outOffset + row * outStride;
      int vector = 0;
      for (; vector + 4 * LANES <= outStride; vector += 4 * LANES) {
        oneByFour(rows, from, tiles, vector, out, to);
      }
      for (; vector < outStride; vector += LANES) {
        oneByOne(rows, from, tiles, vector, out, to);
      }
    }
  }

  /** Twelve sums and three operands all but fill the sixteen registers of AVX2. */
  private static void sixByTwo(
      float[] rows, int from, int stride, FloatTiles tiles, int vector, float[] out, int to) {
    float[] values = tiles.values();
    int left = tiles.start(vector);
    int right = tiles.start(vector + LANES);
    FloatVector left0 = FloatVector.zero(FLOATS);
    FloatVector left1 = left0;
    FloatVector left2 = left0;
    FloatVector left3 = left0;
    FloatVector left4 = left0;
    FloatVector left5 = left0;
    FloatVector right0 = left0;
    FloatVector right1 = left0;
    FloatVector right2 = left0;
    FloatVector right3 = left0;
    FloatVector right4 = left0;
    FloatVector right5 = left0;
    int from1 = from + stride;
    int from2 = from1 + stride;
    int from3 = from2 + stride;
    int from4 = from3 + stride;
    int from5 = from4 + stride;
    for (int d = 0, depth = tiles.depth(); d < depth; d++) {
      FloatVector l = FloatVector.fromArray(FLOATS, values, left + d * TILE);
      FloatVector r = FloatVector.fromArray(FLOATS, values, right + d * TILE);
      FloatVector x = FloatVector.broadcast(FLOATS, rows[from + d]);
      left0 = x.fma(l, left0);
      right0 = x.fma(r, right0);
      x = FloatVector.broadcast(FLOATS, rows[from1 + d]);
      left1 = x.fma(l, left1);
      right1 = x.fma(r, right1);
      x = FloatVector.broadcast(FLOATS, rows[from2 + d]);
      left2 = x.fma(l, left2);
      right2 = x.fma(r, right2);
      x = FloatVector.broadcast(FLOATS, rows[from3 + d]);
      left3 = x.fma(l, left3);
      right3 = x.fma(r, right3);
      x = FloatVector.broadcast(FLOATS, rows[from4 + d]);
      left4 = x.fma(l, left4);
      right4 = x.fma(r, right4);
      x = FloatVector.broadcast(FLOATS, rows[from5 + d]);
      left5 = x.fma(l, left5);
      right5 = x.fma(r, right5);
    }
    int at = to + vector;
    int next = tiles.paddedCount();
    left0.intoArray(out, at);
    right0.intoArray(out, at + LANES);
    left1.intoArray(out, at + next);
    right1.intoArray(out, at + next + LANES);
    left2.intoArray(out, at + 2 * next);
    right2.intoArray(out, at + 2 * next + LANES);
    left3.intoArray(out, at + 3 * next);
    right3.intoArray(out, at + 3 * next + LANES);
    left4.intoArray(out, at + 4 * next);
    right4.intoArray(out, at + 4 * next + LANES);
    left5.intoArray(out, at + 5 * next);
    right5.intoArray(out, at + 5 * next + LANES);
  }

  /** For a lone last tile of 512 bits, which is all of a dictionary of 16 atoms. */
  private static void sixByOne(
      float[] rows, int from, int stride, FloatTiles tiles, int vector, float[] out, int to) {
    float[] values = tiles.values();
    int start = tiles.start(vector);
    FloatVector sum0 = FloatVector.zero(FLOATS);
    FloatVector sum1 = sum0;
    FloatVector sum2 = sum0;
    FloatVector sum3 = sum0;
    FloatVector sum4 = sum0;
    FloatVector sum5 = sum0;
    for (int d = 0, depth = tiles.depth(); d < depth; d++) {
      FloatVector column = FloatVector.fromArray(FLOATS, values, start + d * TILE);
      sum0 = FloatVector.broadcast(FLOATS, rows[from + d]).fma(column, sum0);
      sum1 = FloatVector.broadcast(FLOATS, rows[from + stride + d]).fma(column, sum1);
      sum2 = FloatVector.broadcast(FLOATS, rows[from + 2 * stride + d]).fma(column, sum2);
      sum3 = FloatVector.broadcast(FLOATS, rows[from + 3 * stride + d]).fma(column, sum3);
      sum4 = FloatVector.broadcast(FLOATS, rows[from + 4 * stride + d]).fma(column, sum4);
      sum5 = FloatVector.broadcast(FLOATS, rows[from + 5 * stride + d]).fma(column, sum5);
    }
    int at = to + vector;
    int next = tiles.paddedCount();
    sum0.intoArray(out, at);
    sum1.intoArray(out, at + next);
    sum2.intoArray(out, at + 2 * next);
    sum3.intoArray(out, at + 3 * next);
    sum4.intoArray(out, at + 4 * next);
    sum5.intoArray(out, at + 5 * next);
  }

  private static void oneByFour(
      float[] rows, int from, FloatTiles tiles, int vector, float[] out, int to) {
    float[] values = tiles.values();
    int start0 = tiles.start(vector);
    int start1 = tiles.start(vector + LANES);
    int start2 = tiles.start(vector + 2 * LANES);
    int start3 = tiles.start(vector + 3 * LANES);
    FloatVector sum0 = FloatVector.zero(FLOATS);
    FloatVector sum1 = sum0;
    FloatVector sum2 = sum0;
    FloatVector sum3 = sum0;
    for (int d = 0, depth = tiles.depth(); d < depth; d++) {
      FloatVector x = FloatVector.broadcast(FLOATS, rows[from + d]);
      sum0 = x.fma(FloatVector.fromArray(FLOATS, values, start0 + d * TILE), sum0);
      sum1 = x.fma(FloatVector.fromArray(FLOATS, values, start1 + d * TILE), sum1);
      sum2 = x.fma(FloatVector.fromArray(FLOATS, values, start2 + d * TILE), sum2);
      sum3 = x.fma(FloatVector.fromArray(FLOATS, values, start3 + d * TILE), sum3);
    }
    sum0.intoArray(out, to + vector);
    sum1.intoArray(out, to + vector + LANES);
    sum2.intoArray(out, to + vector + 2 * LANES);
    sum3.intoArray(out, to + vector + 3 * LANES);
  }

  private static void oneByOne(
      float[] rows, int from, FloatTiles tiles, int vector, float[] out, int to) {
    float[] values = tiles.values();
    int start = tiles.start(vector);
    FloatVector sum = FloatVector.zero(FLOATS);
    for (int d = 0, depth = tiles.depth(); d < depth; d++) {
      sum =
          FloatVector.broadcast(FLOATS, rows[from + d])
              .fma(FloatVector.fromArray(FLOATS, values, start + d * TILE), sum);
    }
    sum.intoArray(out, to + vector);
  }

  static void multiply(float[] query, ByteTiles tiles, float[] out) {
    float total = 0;
    for (int d = 0; d < tiles.depth(); d++) {
      total += query[d];
    }
    for (int block = 0; block < tiles.paddedCount(); block += BLOCK) {
      for (int lane = 0; lane < TILE; lane += LANES) {
        int start = block * tiles.depth() + 4 * lane;
        fourBytesALane(query, tiles, start, -ByteTiles.ZERO * total, out, block + lane);
      }
    }
  }

  /** Masks each byte where it lies, and divides its position's power of two out at the end. */
  private static void fourBytesALane(
      float[] query, ByteTiles tiles, int start, float shift, float[] out, int to) {
    byte[] values = tiles.values();
    FloatVector sum0 = FloatVector.zero(FLOATS);
    FloatVector sum1 = sum0;
    FloatVector sum2 = sum0;
    FloatVector sum3 = sum0;
    for (int d = 0, depth = tiles.depth(); d < depth; d++) {
      IntVector four = ByteVector.fromArray(BYTES, values, start + d * BLOCK).reinterpretAsInts();
      FloatVector x = FloatVector.broadcast(FLOATS, query[d]);
      sum0 = x.fma(four.and(0xFF).convert(I2F, 0), sum0);
      sum1 = x.fma(four.and(0xFF00).convert(I2F, 0), sum1);
      sum2 = x.fma(four.and(0xFF0000).convert(I2F, 0), sum2);
      sum3 = x.fma(four.lanewise(LSHR, 24).convert(I2F, 0), sum3);
    }
    sum0.add(shift).intoArray(out, to);
    sum1.mul(0x1p-8f).add(shift).intoArray(out, to + TILE);
    sum2.mul(0x1p-16f).add(shift).intoArray(out, to + 2 * TILE);
    sum3.add(shift).intoArray(out, to + 3 * TILE);
  }
}
