package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Shortlist;
import java.util.Arrays;

/**
 * The best estimates of all segments. Records are numbered through the segments, and their
 * estimates are kept on the scale of one model.
 */
final class Candidates {
  private final CodedQuery scale;
  private final Room room;
  private final Shortlist shortlist;

  /** The k best estimates as a heap, the least first. */
  private final float[] best;

  private float floor;
  private float last = Float.NEGATIVE_INFINITY;

  Candidates(CodedQuery scale, int k, Room room) {
    this(scale, k, room, Float.NEGATIVE_INFINITY);
  }

  private Candidates(CodedQuery scale, int k, Room room, float floor) {
    this.scale = scale;
    this.room = room;
    this.shortlist = new Shortlist(room.most());
    this.floor = floor;
    this.best = new float[k];
    Arrays.fill(best, Float.NEGATIVE_INFINITY);
  }

  /** An empty list for another thread, which takes only what could enter this one. */
  Candidates branch() {
    return new Candidates(scale, 1, Room.of(room.most()), threshold());
  }

  void addAll(Candidates branch) {
    for (long entry : branch.ranked()) {
      if (Ranked.score(entry) > threshold()) {
        add(Ranked.index(entry), Ranked.score(entry));
      }
    }
  }

  float threshold() {
    return Math.max(floor, shortlist.threshold());
  }

  void add(int number, float estimate) {
    shortlist.add(number, estimate);
    if (estimate > best[0]) {
      int at = 0;
      for (int child = 1; child < best.length; at = child, child = 2 * child + 1) {
        child += child + 1 < best.length && best[child + 1] < best[child] ? 1 : 0;
        if (best[child] >= estimate) {
          break;
        }
        best[at] = best[child];
      }
      best[at] = estimate;
      if (shortlist.size() >= room.least()) {
        floor = Math.max(floor, (float) scale.estimate(room.span().bottom(kth())));
      }
    }
  }

  /** The closeness of the k-th best, or minus infinity while there are fewer. */
  double kth() {
    return scale.closeness(best[0]);
  }

  /** Whether some were dropped for want of room. */
  boolean overflowed() {
    return shortlist.size() == room.most() || floor > Float.NEGATIVE_INFINITY;
  }

  /** {@link Ranked} values, best first. */
  long[] ranked() {
    shortlist.dropUpTo(floor, room.least());
    long[] ranked = shortlist.ranked();
    last =
        ranked.length < room.most()
            ? floor
            : Math.max(floor, Ranked.score(ranked[ranked.length - 1]));
    return ranked;
  }

  /** What the estimate of a {@link #ranked} value stands for. */
  double closeness(long entry) {
    return scale.closeness(Ranked.score(entry));
  }

  /** The closeness down to which {@link #ranked} left nothing out. */
  double last() {
    return scale.closeness(last);
  }

  CodedQuery scale() {
    return scale;
  }
}
