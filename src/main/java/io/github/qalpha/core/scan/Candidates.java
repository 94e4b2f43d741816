package io.github.qalpha.core.scan;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Shortlist;
import java.util.Arrays;

/**
 * The best estimates of all segments. Codes are numbered through the segments, and their estimates
 * are kept on the scale of one model.
 */
public final class Candidates {
  /** Two places in the shortlist, two in copies, and a share of the set of those rescored. */
  public static final int BYTES_EACH = 6 * Long.BYTES;

  private final CodedQuery scale;
  private final float floor;
  private int capacity;
  private Shortlist shortlist;

  /** The k best estimates as a heap, the least first, each with the time of its arrival. */
  private long[] best = {};

  private int time;
  private long additions;

  public Candidates(CodedQuery scale, int k, int capacity) {
    this(scale, k, capacity, Float.NEGATIVE_INFINITY);
  }

  private Candidates(CodedQuery scale, int k, int capacity, float floor) {
    this.scale = scale;
    this.floor = floor;
    this.capacity = capacity;
    this.shortlist = new Shortlist(capacity);
    track(k);
  }

  /** An empty list for another thread, which takes only what could enter this one. */
  public Candidates branch() {
    return new Candidates(scale, 1, capacity, threshold());
  }

  public void addAll(Candidates branch) {
    for (long entry : branch.entries()) {
      if (Ranked.score(entry) > threshold()) {
        add(Ranked.index(entry), Ranked.score(entry));
      }
    }
  }

  /** Forgets all candidates, to take the same scan again with more room. */
  public void clear(int newCapacity) {
    capacity = newCapacity;
    shortlist = new Shortlist(newCapacity);
    track(best.length);
  }

  /** Makes {@link #kth} the k-th best for another k. */
  public void track(int k) {
    best = new long[k];
    Arrays.fill(best, Ranked.of(Float.NEGATIVE_INFINITY, 0));
    for (long entry : entries()) {
      offerAsBest(Ranked.of(Ranked.score(entry), 0));
    }
  }

  public int k() {
    return best.length;
  }

  public int capacity() {
    return capacity;
  }

  float threshold() {
    return Math.max(floor, shortlist.threshold());
  }

  void add(int number, float estimate) {
    additions++;
    shortlist.add(number, estimate);
    offerAsBest(Ranked.of(estimate, time));
  }

  private void offerAsBest(long entry) {
    if (entry > best[0]) {
      int at = 0;
      for (int child = 1; child < best.length; at = child, child = 2 * child + 1) {
        child += child + 1 < best.length && best[child + 1] < best[child] ? 1 : 0;
        if (best[child] >= entry) {
          break;
        }
        best[at] = best[child];
      }
      best[at] = entry;
    }
  }

  /** The similarity of the k-th best, or minus infinity while there are fewer. */
  public double kth() {
    return similarity(best[0]);
  }

  /** Stamps the next arrivals. Time is counted in codes scanned. */
  public void setTime(int scanned) {
    time = scanned;
  }

  /** The share of the k best that arrived in the last {@code share} of the time. */
  public double recentShareOfBest(double share) {
    int recent = 0;
    for (long entry : best) {
      recent += Ranked.index(entry) > (1 - share) * time ? 1 : 0;
    }
    return recent / (double) best.length;
  }

  /** Changes whenever the {@link #entries} may. */
  public long additions() {
    return additions;
  }

  /** Whether some may have been dropped for want of room. */
  public boolean isFull() {
    return shortlist.size() == capacity;
  }

  /** {@link Ranked} values, in no order. */
  public long[] entries() {
    return shortlist.entries();
  }

  /** {@link Ranked} values, best first. */
  public long[] ranked() {
    return shortlist.ranked();
  }

  /** What the estimate of a {@link #ranked} value stands for. */
  public double similarity(long entry) {
    return scale.similarity(Ranked.score(entry));
  }

  CodedQuery scale() {
    return scale;
  }
}
