package io.github.qalpha.core.scan;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Shortlist;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The best estimates of all segments. Codes are numbered through the segments, and their estimates
 * are kept on the scale of one model.
 */
public final class Candidates {
  /** Two places in the shortlist, two in copies, and a share of the set of those rescored. */
  public static final int BYTES_EACH = 6 * Long.BYTES;

  private final CodedQuery scale;
  private final Kinship kinship;
  private final float floor;
  private final int results;
  private int capacity;
  private Shortlist shortlist;
  private BestEstimates best;
  private BestEstimates pool;
  private final int poolFactor;

  /** The pool takes no estimate up to this, since it would be no result. */
  private final float poolFloor;

  /** The codes that ended runs of one estimate, of which there was more than could be kept. */
  private final Set<Integer> cutAfter = new HashSet<>();

  private float runEstimate = Float.NaN;
  private int runLength;
  private int lastOfRun;
  private int time;
  private long additions;

  /**
   * Which codes belong together, by their numbers.
   *
   * @param vectors null if each vector has one code
   * @param parents null unless only the best child of each parent is wanted
   */
  public record Kinship(@Nullable IntToLongFunction vectors, @Nullable IntToLongFunction parents) {

    @Nullable IntToLongFunction results() {
      return parents == null ? vectors : parents;
    }
  }

  /**
   * Watches when the best {@code poolFactor} times k arrive.
   *
   * @param minCompetitive a similarity that any result must exceed
   */
  public Candidates(
      CodedQuery scale,
      Kinship kinship,
      int k,
      int poolFactor,
      int capacity,
      double minCompetitive) {
    this(
        scale,
        kinship,
        k,
        poolFactor,
        capacity,
        (float) scale.estimate(minCompetitive),
        Float.NEGATIVE_INFINITY);
  }

  private Candidates(
      CodedQuery scale,
      Kinship kinship,
      int k,
      int poolFactor,
      int capacity,
      float poolFloor,
      float floor) {
    this.poolFactor = poolFactor;
    this.poolFloor = poolFloor;
    this.scale = scale;
    this.kinship = kinship;
    this.floor = floor;
    this.results = k;
    this.capacity = capacity;
    this.shortlist = emptyShortlist();
    this.best = new BestEstimates(k, kinship.results());
    this.pool = emptyPool();
  }

  private BestEstimates emptyPool() {
    return new BestEstimates((int) Math.min(capacity, (long) poolFactor * k()), kinship.results());
  }

  /** Even if each parent takes all that it may, there is room for twice as many as are wanted. */
  private Shortlist emptyShortlist() {
    return new Shortlist(capacity, kinship.parents(), Math.max(1, capacity / 2 / results));
  }

  /** An empty list for another thread, which takes only what could enter this one. */
  public Candidates branch() {
    return new Candidates(
        scale, new Kinship(null, kinship.parents()), results, 1, capacity, poolFloor, threshold());
  }

  public void addAll(Candidates branch) {
    cutAfter.addAll(branch.cutAfter);
    for (long entry : branch.ranked()) {
      if (Ranked.score(entry) > threshold()) {
        add(Ranked.index(entry), Ranked.score(entry));
      }
    }
  }

  /** Forgets all candidates, to take the same scan again with more room. */
  public void clear(int newCapacity) {
    capacity = newCapacity;
    cutAfter.clear();
    runEstimate = Float.NaN;
    shortlist = emptyShortlist();
    track(k());
  }

  /** Makes {@link #kth} the k-th best for another k. */
  public void track(int k) {
    best = new BestEstimates(k, kinship.results());
    pool = emptyPool();
    for (long entry : entries()) {
      best.offer(Ranked.index(entry), Ranked.score(entry), 0);
      offerToPool(Ranked.index(entry), Ranked.score(entry), 0);
    }
  }

  public int k() {
    return best.k();
  }

  public int capacity() {
    return capacity;
  }

  public Kinship kinship() {
    return kinship;
  }

  float threshold() {
    return Math.max(floor, shortlist.threshold());
  }

  /** Whether codes with the same estimate came after this one, and were dropped. */
  public boolean isCutAfter(int number) {
    return !cutAfter.isEmpty() && cutAfter.contains(number);
  }

  void add(int number, float estimate) {
    // Thousands of copies of one vector would crowd out all others.
    runLength = estimate == runEstimate ? runLength + 1 : 0;
    runEstimate = estimate;
    if (runLength > capacity / 2) {
      cutAfter.add(lastOfRun);
      return;
    }
    lastOfRun = number;
    additions++;
    shortlist.add(number, estimate);
    best.offer(number, estimate, time);
    offerToPool(number, estimate, time);
  }

  private void offerToPool(int number, float estimate, int arrival) {
    if (estimate > poolFloor) {
      pool.offer(number, estimate, arrival);
    }
  }

  /** The similarity of the k-th best, or minus infinity while there are fewer. */
  public double kth() {
    return scale.similarity(best.kth());
  }

  /** Stamps the next arrivals. Time is counted in codes scanned. */
  public void setTime(int scanned) {
    time = scanned;
  }

  /** What part of the pool came in the last share of the time. */
  public double recentShareOfBest(double share) {
    return pool.countSince((1 - share) * time) / (double) pool.k();
  }

  /** Changes whenever the {@link #entries} may. */
  public long additions() {
    return additions;
  }

  /** Whether some may have been dropped for want of room. */
  public boolean isFull() {
    return shortlist.isFull();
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
