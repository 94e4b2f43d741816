package io.github.qalpha.codec;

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

  private final KnnCollector collector;
  private final SlotScorer scorer;
  private final IntFunction<Effort> effortFor;
  private final boolean byThreshold;
  private int[] done = new int[0];
  private int scored;
  private int lastGain;
  private int needed;

  Rescorer(KnnCollector collector, SlotScorer scorer, IntFunction<Effort> effortFor) {
    this.collector = collector;
    this.scorer = scorer;
    this.effortFor = effortFor;
    // How Lucene's collector for a similarity threshold starts out.
    this.byThreshold =
        collector.k() == 1 && collector.minCompetitiveSimilarity() == -Float.MAX_VALUE;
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
    boolean stillGaining =
        (byThreshold || effort.rescoring() == Rescoring.ADAPTIVE)
            && lastGain > 0.9 * scored
            && next == slots.length;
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
    boolean patient = byThreshold || effort.rescoring() == Rescoring.ADAPTIVE;
    return patient ? Math.max(depth, (long) (PATIENCE * lastGain)) : depth;
  }

  private boolean isFull() {
    return byThreshold || needed > 0;
  }

  private void collect(int[] slots) throws IOException {
    float[] scores = scorer.score(slots);
    collector.incVisitedCount(slots.length);
    for (int i = 0; i < slots.length; i++) {
      float bar = collector.minCompetitiveSimilarity();
      boolean changed = collector.collect(scorer.document(slots[i]), scores[i]);
      scored++;
      // A threshold collector reports a change of its bar, which only a miss brings.
      if (byThreshold ? !changed : changed && scores[i] > bar) {
        lastGain = scored;
        needed += byThreshold ? 1 : 0;
      }
      if (!isFull() && collector.minCompetitiveSimilarity() != Float.NEGATIVE_INFINITY) {
        needed = scored;
      }
    }
  }
}
