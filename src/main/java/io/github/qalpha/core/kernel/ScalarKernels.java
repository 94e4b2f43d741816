package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;

import java.util.Arrays;

/** Plain loops: the fallback where the JVM cannot compile the SIMD kernels. */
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
  public float dot(float[] floats, byte[] bytes, int offset) {
    return dotFrom(0, floats, bytes, offset);
  }

  static float dotFrom(int first, float[] floats, byte[] bytes, int offset) {
    float sum = 0;
    for (int i = first; i < floats.length; i++) {
      sum += floats[i] * bytes[offset + i];
    }
    return sum;
  }

  @Override
  public int between(float[] values, float low, float high, int[] indexes) {
    int count = 0;
    for (int i = 0; i < values.length; i++) {
      if (values[i] > low && values[i] <= high) {
        indexes[count++] = i;
      }
    }
    return count;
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
    byte[] values = tiles.values();
    int depth = tiles.depth();
    float total = 0;
    for (int d = 0; d < depth; d++) {
      total += query[d];
    }
    float[] sums = new float[BLOCK];
    for (int block = 0; block < tiles.paddedCount(); block += BLOCK) {
      Arrays.fill(sums, -ByteTiles.ZERO * total);
      for (int d = 0; d < depth; d++) {
        float x = query[d];
        for (int i = 0, start = block * depth + d * BLOCK; i < BLOCK; i++) {
          sums[i] += x * (values[start + i] & 0xFF);
        }
      }
      for (int i = 0; i < BLOCK; i++) {
        out[block + i] = sums[Kernels.codeAt(i)];
      }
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
      out[i] = (byte) Math.rint(values[i] * factor + shift);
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
  public long scan(
      byte[] codes, int count, int fullWidth, NibbleTable table, float floor, Estimates estimates) {
    long above = 0;
    for (int first = 0; first < count; first += fullWidth) {
      int width = Math.min(fullWidth, count - first);
      int start = first * table.codeBytes;
      sumEntries(codes, start + table.firstAtomColumn * width, width, table, estimates.sums);
      for (int i = 0; i < width; i++) {
        int place = TILE * (i & 3) + (first + i) / 4;
        estimates.scores[place] = table.estimate(estimates.sums[i], codes, start + i, width);
        above |= (estimates.scores[place] > floor ? 1L : 0L) << place;
      }
    }
    return above;
  }

  /** Four codes at a time share the work of stepping from column to column. */
  private static void sumEntries(
      byte[] codes, int start, int width, NibbleTable table, int[] sums) {
    byte[] pairs = table.pairs();
    for (int first = 0; first < width; first += 4) {
      int sum0 = 0;
      int sum1 = 0;
      int sum2 = 0;
      int sum3 = 0;
      int at = start + first;
      for (int column = 0; column < table.atomColumns; column++) {
        sum0 += NibbleTable.pair(pairs, column, codes[at]);
        sum1 += NibbleTable.pair(pairs, column, codes[at + 1]);
        sum2 += NibbleTable.pair(pairs, column, codes[at + 2]);
        sum3 += NibbleTable.pair(pairs, column, codes[at + 3]);
        at += width;
      }
      sums[first] = sum0;
      sums[first + 1] = sum1;
      sums[first + 2] = sum2;
      sums[first + 3] = sum3;
    }
  }
}
