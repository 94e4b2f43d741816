package io.github.qalpha.codec.write;

import io.github.qalpha.core.math.Grouping;
import java.util.Arrays;

/**
 * Orders the vectors of each cell so that every distinct one comes before any second copy, and
 * those before any third. A search can then pass over the rest of a run of copies.
 */
final class CopiesLast {
  private CopiesLast() {}

  /**
   * Reorders the items of each group, and returns whether any moved.
   *
   * @param hashes of each item's vector
   */
  static boolean reorder(Grouping cells, int[] hashes) {
    int[] items = cells.items();
    boolean moved = false;
    for (int cell = 0; cell + 1 < cells.starts().length; cell++) {
      int from = cells.starts()[cell];
      long[] keys = new long[cells.starts()[cell + 1] - from];
      Arrays.setAll(keys, i -> (long) hashes[items[from + i]] << 32 | items[from + i]);
      Arrays.sort(keys);
      long occurrence = 0;
      for (int i = 0; i < keys.length; i++) {
        int item = (int) keys[i];
        occurrence = i > 0 && hashes[item] == hashes[(int) keys[i - 1]] ? occurrence + 1 : 0;
        keys[i] = occurrence << 32 | item;
      }
      Arrays.sort(keys);
      for (int i = 0; i < keys.length; i++) {
        moved |= items[from + i] != (int) keys[i];
        items[from + i] = (int) keys[i];
      }
    }
    return moved;
  }
}
