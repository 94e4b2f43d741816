package io.github.qalpha.core.math;

import java.util.Arrays;

/** Keeps the best of many scored indexes. It gathers twice as many, then drops the worse half. */
public final class Shortlist {
  private static final int FIRST_ROOM = 512;

  private final int capacity;
  private final int room;
  private long[] entries;
  private int count;
  private float threshold = Float.NEGATIVE_INFINITY;

  public Shortlist(int capacity) {
    this.capacity = capacity;
    this.room = capacity + Math.min(capacity, 1 << 16);
    this.entries = new long[Math.min(room, FIRST_ROOM)];
  }

  /** A score that an index must exceed to have a chance. */
  public float threshold() {
    return threshold;
  }

  public int size() {
    return Math.min(count, capacity);
  }

  public void add(int index, float score) {
    entries[count++] = Ranked.of(score, index);
    if (count == room) {
      keepBest(capacity);
    } else if (count == entries.length) {
      entries = Arrays.copyOf(entries, (int) Math.min(room, 2L * count));
    }
  }

  /** The kept entries as {@link Ranked} values, best first. */
  public long[] ranked() {
    if (count > capacity) {
      keepBest(capacity);
    }
    Arrays.sort(entries, 0, count);
    long[] ranked = new long[count];
    Arrays.setAll(ranked, i -> entries[count - 1 - i]);
    return ranked;
  }

  /** The kept indexes, best first. */
  public int[] indexes() {
    long[] ranked = ranked();
    int[] indexes = new int[ranked.length];
    Arrays.setAll(indexes, i -> Ranked.index(ranked[i]));
    return indexes;
  }

  /** Quickselect, on entries that are all distinct. */
  private void keepBest(int kept) {
    int last = kept - 1;
    int from = 0;
    int to = count - 1;
    while (from < to) {
      int pivot = partition(from, to);
      if (pivot <= last) {
        from = pivot + 1;
      }
      if (pivot >= last) {
        to = pivot - 1;
      }
    }
    count = kept;
    threshold = Ranked.score(entries[last]);
  }

  private int partition(int from, int to) {
    int middle = (from + to) >>> 1;
    long pivot = entries[middle];
    entries[middle] = entries[to];
    int better = moveBetterFirst(from, to, pivot);
    entries[to] = entries[better];
    entries[better] = pivot;
    return better;
  }

  /** Returns where the entries that are better than the pivot end. */
  private int moveBetterFirst(int from, int to, long pivot) {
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
