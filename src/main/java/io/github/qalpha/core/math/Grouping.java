package io.github.qalpha.core.math;

import java.util.Arrays;

/**
 * Items sorted by group, by counting.
 *
 * @param starts where each group begins in {@code items}, and lastly their number
 * @param items ascending within each group
 */
public record Grouping(int[] starts, int[] items) {

  public static Grouping of(int[] groupOfItem, int groups) {
    int[] starts = new int[groups + 1];
    for (int group : groupOfItem) {
      starts[group + 1]++;
    }
    for (int group = 0; group < groups; group++) {
      starts[group + 1] += starts[group];
    }
    int[] next = starts.clone();
    int[] items = new int[groupOfItem.length];
    for (int item = 0; item < items.length; item++) {
      items[next[groupOfItem[item]]++] = item;
    }
    return new Grouping(starts, items);
  }

  public int[] members(int group) {
    return Arrays.copyOfRange(items, starts[group], starts[group + 1]);
  }
}
