package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;

/** Plain loops: the fallback, and the definition that the SIMD kernels are tested against. */
public final class ScalarKernels implements Kernels {
  /** Needs nothing of the JVM. */
  public ScalarKernels() {}

  @Override
  public String name() {
    return "scalar";
  }

  @Override
  public float dot(float[] a, int aOffset, float[] b, int bOffset, int length) {
    float sum = 0;
    for (int i = 0; i < length; i++) {
      sum += a[aOffset + i] * b[bOffset + i];
    }
    return sum;
  }

  @Override
  public void addScaled(
      float factor, float[] from, int fromOffset, float[] to, int toOffset, int length) {
    for (int i = 0; i < length; i++) {
      to[toOffset + i] += factor * from[fromOffset + i];
    }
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
    float[] values = tiles.values();
    for (int vector = 0; vector < tiles.paddedCount(); vector += 4) {
      int start = tiles.start(vector);
      for (int row = 0; row < count; row++) {
        float sum0 = 0;
        float sum1 = 0;
        float sum2 = 0;
        float sum3 = 0;
        for (int d = 0; d < tiles.depth(); d++) {
          float x = rows[offset + row * stride + d];
          sum0 += x * values[start + d * TILE];
          sum1 += x * values[start + d * TILE + 1];
          sum2 += x * values[start + d * TILE + 2];
          sum3 += x * values[start + d * TILE + 3];
        }
        int at = outOffset + row * tiles.paddedCount() + vector;
        out[at] = sum0;
        out[at + 1] = sum1;
        out[at + 2] = sum2;
        out[at + 3] = sum3;
      }
    }
  }

  @Override
  public void multiply(float[] query, ByteTiles tiles, float[] out) {
    for (int vector = 0; vector < tiles.paddedCount(); vector++) {
      float sum = 0;
      for (int d = 0; d < tiles.depth(); d++) {
        sum += query[d] * tiles.get(vector, d);
      }
      out[vector] = sum;
    }
  }

  @Override
  public int argmax(float[] scores, int offset, float[] bias) {
    int best = 0;
    float bestScore = Float.NEGATIVE_INFINITY;
    for (int i = 0; i < bias.length; i++) {
      float score = scores[offset + i] + bias[i];
      if (score > bestScore) {
        bestScore = score;
        best = i;
      }
    }
    return best;
  }

  @Override
  public void hadamard(float[] values, int offset, int size) {
    for (int span = 1; span < size; span *= 2) {
      for (int start = offset; start < offset + size; start += 2 * span) {
        for (int i = start; i < start + span; i++) {
          float low = values[i];
          values[i] = low + values[i + span];
          values[i + span] = low - values[i + span];
        }
      }
    }
  }

  @Override
  public float maxMagnitude(float[] values) {
    float max = 0;
    for (float value : values) {
      max = Math.max(max, Math.abs(value));
    }
    return max;
  }

  @Override
  public void narrow(float[] values, float factor, float shift, byte[] out) {
    for (int i = 0; i < values.length; i++) {
      out[i] = (byte) (values[i] * factor + shift);
    }
  }

  @Override
  public void widenBytes(byte[] bytes, float scale, float[] out) {
    widenBytesFrom(0, bytes, scale, out);
  }

  static void widenBytesFrom(int first, byte[] bytes, float scale, float[] out) {
    for (int i = first; i < out.length; i++) {
      out[i] = bytes[i] * scale;
    }
  }

  @Override
  public void widenBfloat16(byte[] bytes, float[] out) {
    widenBfloat16From(0, bytes, out);
  }

  static void widenBfloat16From(int first, byte[] bytes, float[] out) {
    for (int i = first; i < out.length; i++) {
      out[i] = Float.intBitsToFloat(bytes[2 * i + 1] << 24 | (bytes[2 * i] & 0xFF) << 16);
    }
  }

  @Override
  public long scanBlock(
      byte[] records, int offset, int width, NibbleTable table, float floor, float[] estimates) {
    long above = 0;
    for (int place = 0; place < BLOCK; place++) {
      int record = Kernels.recordAt(place);
      if (record < width) {
        estimates[place] = estimate(records, offset + record, width, table);
        above |= estimates[place] > floor ? 1L << place : 0;
      }
    }
    return above;
  }

  private static float estimate(byte[] records, int start, int width, NibbleTable table) {
    int at = start + table.firstAtomColumn * width;
    int sum = 0;
    for (int column = 0; column < table.atomColumns; column++, at += width) {
      sum += table.entries[2 * TILE * column + (records[at] & 15)];
      sum += table.entries[2 * TILE * column + TILE + (records[at] >> 4 & 15)];
    }
    int normBits =
        (records[at] & 0xFF) << 8
            | (records[at + width] & 0xFF) << 16
            | records[at + 2 * width] << 24;
    int weightBits =
        table.weightBits + ((records[start] & table.weightMask) << NibbleTable.WEIGHT_SHIFT);
    return Float.intBitsToFloat(weightBits) * (sum * table.step + table.zero)
        + table.normFactor * Float.intBitsToFloat(normBits);
  }
}
