package io.github.qalpha.core.math;

import java.util.Arrays;

/** Distinct {@link Ranked} values, best first, sorted only as far as anyone has asked. */
public final class Ranking {
  private final long[] entries;
  private final int size;
  private int sorted;

  /** Takes over the first {@code size} entries, in any order. */
  public Ranking(long[] entries, int size) {
    this.entries = entries;
    this.size = size;
  }

  public int size() {
    return size;
  }

  public long at(int rank) {
    if (rank >= sorted) {
      sortUpTo((int) Math.min(size, 2L * rank + 1));
    }
    return entries[rank];
  }

  /** Moves an entry to an earlier rank, ahead of those in between. */
  public void moveUp(int rank, int to) {
    long entry = at(rank);
    System.arraycopy(entries, to, entries, to + 1, rank - to);
    entries[to] = entry;
  }

  /** Sorts the best {@code count} in one step, for a caller that knows it will ask for them. */
  public void sortUpTo(int count) {
    if (count > sorted) {
      moveBestFirst(entries, sorted, size, count);
      sortBestFirst(entries, sorted, count);
      sorted = count;
    }
  }

  /** Puts the entries of a range that exceed a score first, in order, and returns their end. */
  public static int sortThoseAbove(long[] entries, int start, int end, float score) {
    int above =
        moveBetterFirst(
            entries,
            start,
            end,
            score == Float.NEGATIVE_INFINITY ? Long.MIN_VALUE : Ranked.of(score, 0));
    sortBestFirst(entries, start, above);
    return above;
  }

  static void sortBestFirst(long[] entries, int start, int end) {
    Arrays.sort(entries, start, end);
    for (int low = start, high = end - 1; low < high; low++, high--) {
      long entry = entries[low];
      entries[low] = entries[high];
      entries[high] = entry;
    }
  }

  /**
   * Quickselect: the best of a range come before {@code cut}, and the least of those just before.
   */
  static void moveBestFirst(long[] entries, int start, int end, int cut) {
    int last = cut - 1;
    int from = start;
    int to = end - 1;
    while (from < to) {
      int pivot = partition(entries, from, to);
      if (pivot <= last) {
        from = pivot + 1;
      }
      if (pivot >= last) {
        to = pivot - 1;
      }
    }
  }

  private static int partition(long[] entries, int from, int to) {
    int middle = (from + to) >>> 1;
    long pivot = entries[middle];
    entries[middle] = entries[to];
    int better = moveBetterFirst(entries, from, to, pivot);
    entries[to] = entries[better];
    entries[better] = pivot;
    return better;
  }

  /** Returns where the entries that are better than the pivot end. */
  private static int moveBetterFirst(long[] entries, int from, int to, long pivot) {
    int better = from;
    for (int i = from; i < to; i++) {
      // Swapping whatever the outcome leaves no branch to mispredict.
      long entry = entries[i];
      entries[i] = entries[better];
      entries[better] = entry;
      better += entry > pivot ? 1 : 0;
    }
    return better;
  }
}
