package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;

import java.util.Arrays;

/** {@link LayerKernels} in plain Java. */
final class ScalarLayers implements LayerKernels {
  @Override
  public void addTiles(
      float[] start,
      int startOffset,
      float shift,
      float[] table,
      int lastLayer,
      long atoms,
      int count,
      float[] out,
      int outOffset) {
    for (int i = 0; i < TILE; i++) {
      float sum = start[startOffset + i] + shift;
      for (int back = 0; back < count; back++) {
        sum += table[((lastLayer - back) * TILE + ((int) (atoms >>> (4 * back)) & 15)) * TILE + i];
      }
      out[outOffset + i] = sum;
    }
  }

  @Override
  public void least(float[] values, int length, int[] keys, int[] least) {
    Arrays.fill(least, Integer.MAX_VALUE);
    for (int i = 0; i < length; i++) {
      int key = (Float.floatToRawIntBits(values[i]) & 0x7FFFFF00) | i;
      int place = least.length - 1;
      if (key < least[place]) {
        for (; place > 0 && least[place - 1] > key; place--) {
          least[place] = least[place - 1];
        }
        least[place] = key;
      }
    }
  }

  @Override
  public void sumEntries(byte[] codes, int offset, int width, LayerTable table, short[] sums) {
    byte[] entries = table.entries;
    for (int code = 0; code < width; code++) {
      int sum = 0;
      for (int group = 0, at = offset + code; group < table.factors.length; group++) {
        int entry = LayerTable.GROUP * TILE * group;
        int first = codes[at];
        int second = codes[at + width];
        sum +=
            table.factors[group]
                * (entries[entry + (first & 15)]
                    + entries[entry + TILE + ((first >> 4) & 15)]
                    + entries[entry + 2 * TILE + (second & 15)]
                    + entries[entry + 3 * TILE + ((second >> 4) & 15)]);
        at += 2 * width;
      }
      sums[LayerTable.placeOf(code)] = (short) sum;
    }
  }
}
