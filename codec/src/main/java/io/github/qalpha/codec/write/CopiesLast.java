package io.github.qalpha.codec.write;

import java.util.Arrays;

/**
 * Orders the vectors of a cell so that every distinct one comes before any second copy, and those
 * before any third. A search can then pass over the rest of a run of copies.
 */
final class CopiesLast {
  private CopiesLast() {}

  /**
   * The places from {@code from} to {@code to} in that order, given a hash of each one's vector.
   */
  static int[] order(int[] hashes, int from, int to) {
    long[] keys = new long[to - from];
    Arrays.setAll(keys, i -> (long) hashes[from + i] << 32 | (from + i));
    Arrays.sort(keys);
    long occurrence = 0;
    for (int i = 0; i < keys.length; i++) {
      int place = (int) keys[i];
      occurrence = i > 0 && hashes[place] == hashes[(int) keys[i - 1]] ? occurrence + 1 : 0;
      keys[i] = occurrence << 32 | place;
    }
    Arrays.sort(keys);
    int[] order = new int[keys.length];
    Arrays.setAll(order, i -> (int) keys[i]);
    return order;
  }
}
