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
      keepBest();
    } else if (count == entries.length) {
      entries = Arrays.copyOf(entries, (int) Math.min(room, 2L * count));
    }
  }

  /** A copy of the kept entries as {@link Ranked} values, in no order. */
  public long[] entries() {
    if (count > capacity) {
      keepBest();
    }
    return Arrays.copyOf(entries, count);
  }

  /** The kept entries as {@link Ranked} values, best first. */
  public long[] ranked() {
    long[] ranked = entries();
    Ranking.sortBestFirst(ranked, 0, ranked.length);
    return ranked;
  }

  /** The kept indexes, best first. */
  public int[] indexes() {
    long[] ranked = ranked();
    int[] indexes = new int[ranked.length];
    Arrays.setAll(indexes, i -> Ranked.index(ranked[i]));
    return indexes;
  }

  private void keepBest() {
    Ranking.moveBestFirst(entries, 0, count, capacity);
    count = capacity;
    threshold = Ranked.score(entries[count - 1]);
  }
}
