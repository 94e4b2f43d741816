package io.github.qalpha.core.math;

import java.util.Arrays;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Keeps the best of many scored indexes. It gathers twice as many, then drops the worse half. */
public final class Shortlist {
  private static final int FIRST_ROOM = 512;

  private final int capacity;
  private final int room;
  private final @Nullable IntToLongFunction groups;
  private final int perGroup;
  private long[] entries;
  private int count;
  private float threshold = Float.NEGATIVE_INFINITY;

  public Shortlist(int capacity) {
    this(capacity, null, capacity);
  }

  /** Keeps at most {@code perGroup} indexes of any group, so that one cannot crowd out the rest. */
  public Shortlist(int capacity, @Nullable IntToLongFunction groups, int perGroup) {
    this.capacity = capacity;
    this.groups = groups;
    this.perGroup = perGroup;
    this.room = capacity + Math.min(capacity, 1 << 16);
    this.entries = new long[Math.min(room, FIRST_ROOM)];
  }

  /** A score that an index must exceed to have a chance. */
  public float threshold() {
    return threshold;
  }

  /** Whether some may have been dropped for want of room. */
  public boolean isFull() {
    return count >= capacity || threshold > Float.NEGATIVE_INFINITY;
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
    if (groups != null) {
      trimGroups(groups);
    }
    if (count >= capacity) {
      Ranking.moveBestFirst(entries, 0, count, capacity);
      count = capacity;
      threshold = Ranked.score(entries[count - 1]);
    }
  }

  /** Only the members of groups that are too large need sorting. */
  private void trimGroups(IntToLongFunction groupOf) {
    Tally sizes = new Tally(count);
    int[] places = new int[count];
    Arrays.setAll(places, i -> sizes.add(groupOf.applyAsLong(Ranked.index(entries[i]))));
    long[] crowded = new long[count];
    int inCrowds = 0;
    count = 0;
    for (int i = 0; i < places.length; i++) {
      if (sizes.count(places[i]) > perGroup) {
        crowded[inCrowds++] = entries[i];
      } else {
        entries[count++] = entries[i];
      }
    }
    Ranking.sortBestFirst(crowded, 0, inCrowds);
    Tally taken = new Tally(inCrowds);
    for (int i = 0; i < inCrowds; i++) {
      if (taken.count(taken.add(groupOf.applyAsLong(Ranked.index(crowded[i])))) <= perGroup) {
        entries[count++] = crowded[i];
      }
    }
  }
}
