package io.github.qalpha.codec.search;

import io.github.qalpha.core.search.Calibration;
import io.github.qalpha.core.search.Effort;
import io.github.qalpha.core.search.Effort.Rescoring;
import io.github.qalpha.core.search.SlotFilter;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.apache.lucene.search.KnnCollector;

/**
 * Feeds shortlists to a collector, best first, until further candidates are unlikely to matter. A
 * collector does not say how many vectors it takes: one that keeps a child for each parent needs
 * more than k, and one with a threshold any number. So this watches what the collector does.
 */
final class Rescorer {
  private static final int BATCH = 64;

  /** Goes on to this multiple of the last rank that improved the results. */
  private static final double PATIENCE = 1.3;

  /** How a collector chooses its results. */
  private enum Keeps {
    TOP_K,
    /** Its bar starts at the lowest float, and it reports a change of bar, which a miss brings. */
    THRESHOLD_WITH_MOVING_BAR,
    /** Claims k=1 as well, but its bar stays below its best score. */
    THRESHOLD_WITH_FIXED_BAR
  }

  private final KnnCollector collector;
  private final SlotScorer scorer;
  private final IntFunction<Effort> effortFor;
  private Keeps keeps;
  private int[] done = new int[0];
  private int scored;
  private int lastGain;
  private int needed;

  Rescorer(KnnCollector collector, SlotScorer scorer, IntFunction<Effort> effortFor) {
    this.collector = collector;
    this.scorer = scorer;
    this.effortFor = effortFor;
    this.keeps =
        collector.k() == 1 && collector.minCompetitiveSimilarity() == -Float.MAX_VALUE
            ? Keeps.THRESHOLD_WITH_MOVING_BAR
            : Keeps.TOP_K;
  }

  /** The vectors that it took to fill the collector, or that passed its threshold. */
  int needed() {
    return needed;
  }

  /** Returns whether a wider scan is unlikely to find better results. */
  boolean rescore(int[] shortlist, Effort effort) throws IOException {
    int[] slots = notDone(shortlist);
    int next = 0;
    while (next < slots.length && !collector.earlyTerminated()) {
      long room =
          Math.min(goal(effort) - scored, collector.visitLimit() - collector.visitedCount());
      if (room <= 0) {
        break;
      }
      int count = (int) Math.min(room, Math.min(BATCH, slots.length - next));
      collect(Arrays.copyOfRange(slots, next, next + count));
      next += count;
    }
    boolean stillGaining = isPatient(effort) && lastGain > 0.9 * scored && next == slots.length;
    int before = done.length;
    done = Arrays.copyOf(done, before + next);
    System.arraycopy(slots, 0, done, before, next);
    return isFull() && needed <= Math.max(Calibration.K, 2L * effort.k()) && !stillGaining;
  }

  /** Scores those of some slots that pass the filter and that no shortlist has brought. */
  void rescoreAll(int[] slots, SlotFilter filter) throws IOException {
    if (slots.length > 0 && !collector.earlyTerminated()) {
      collect(
          Arrays.stream(notDone(slots))
              .filter(filter::accepts)
              .limit(collector.visitLimit() - collector.visitedCount())
              .toArray());
    }
  }

  private int[] notDone(int[] slots) {
    Arrays.sort(done);
    return done.length == 0
        ? slots
        : Arrays.stream(slots).filter(slot -> Arrays.binarySearch(done, slot) < 0).toArray();
  }

  private long goal(Effort effort) {
    int depth = needed > effort.k() ? effortFor.apply(needed).depth() : effort.depth();
    if (!isFull()) {
      return scored < depth ? depth : scored + (long) BATCH;
    }
    return isPatient(effort) ? Math.max(depth, (long) (PATIENCE * lastGain)) : depth;
  }

  private boolean isPatient(Effort effort) {
    return keeps != Keeps.TOP_K || effort.rescoring() == Rescoring.ADAPTIVE;
  }

  private boolean isFull() {
    return keeps != Keeps.TOP_K || needed > 0;
  }

  private void collect(int[] slots) throws IOException {
    float[] scores = scorer.score(slots);
    collector.incVisitedCount(slots.length);
    for (int i = 0; i < slots.length; i++) {
      collect(scorer.document(slots[i]), scores[i]);
    }
  }

  private void collect(int document, float score) {
    float barBefore = collector.minCompetitiveSimilarity();
    boolean changed = collector.collect(document, score);
    float bar = collector.minCompetitiveSimilarity();
    boolean hasBar = bar != Float.NEGATIVE_INFINITY;
    scored++;
    if (keeps == Keeps.TOP_K && collector.k() == 1 && hasBar && bar < score) {
      keeps = Keeps.THRESHOLD_WITH_FIXED_BAR;
    }
    boolean gained =
        switch (keeps) {
          case TOP_K -> changed && score > barBefore;
          case THRESHOLD_WITH_MOVING_BAR -> !changed;
          case THRESHOLD_WITH_FIXED_BAR -> score >= bar;
        };
    if (gained) {
      lastGain = scored;
      needed += keeps == Keeps.TOP_K ? 0 : 1;
    }
    if (!isFull() && hasBar) {
      needed = scored;
    }
  }
}
