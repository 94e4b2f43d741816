package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Shortlist;
import java.util.Arrays;

/** Shortlists a scan's records. It asks the filter only about those good enough to be kept. */
final class Candidates implements BlockScorer.Sink {
  /** The best lists come first, so later refusals say little more. */
  private static final int MAX_REFUSED = 1 << 14;

  private final Shortlist shortlist;
  private final int capacity;
  private final SlotFilter filter;
  private float[] refused = new float[0];
  private int refusedCount;
  private int firstSlot;

  Candidates(int capacity, SlotFilter filter) {
    this.shortlist = new Shortlist(capacity);
    this.capacity = capacity;
    this.filter = filter;
  }

  Shortlist shortlist() {
    return shortlist;
  }

  void enterBlock(int slot) {
    firstSlot = slot;
  }

  @Override
  public float threshold() {
    return shortlist.threshold();
  }

  @Override
  public void offer(int record, float estimate) {
    if (estimate > shortlist.threshold()) {
      if (filter.accepts(firstSlot + record)) {
        shortlist.add(firstSlot + record, estimate);
      } else {
        refuse(estimate);
      }
    }
  }

  private void refuse(float estimate) {
    if (refusedCount == refused.length && refusedCount < MAX_REFUSED) {
      refused = Arrays.copyOf(refused, Math.max(256, 4 * refusedCount));
    }
    if (refusedCount < refused.length) {
      refused[refusedCount++] = estimate;
    }
  }

  boolean has(int k) {
    return shortlist.size() >= Math.min(k, capacity);
  }

  /** The share that passed the filter, of the records down to the k-th that did. */
  double acceptedShareOfBest(int k) {
    if (refusedCount == 0 || shortlist.size() == 0) {
      return 1;
    }
    long[] ranked = shortlist.ranked();
    int accepted = Math.min(k, ranked.length);
    float bar = Ranked.score(ranked[accepted - 1]);
    int better = 0;
    for (int i = 0; i < refusedCount; i++) {
      better += refused[i] > bar ? 1 : 0;
    }
    return accepted / (double) (accepted + better);
  }
}
