package io.github.qalpha.core.search;

/**
 * Decides when a scan has gone far enough. Under a filter the nearest accepted vectors lie further
 * out, so it samples how many of the visited records pass, and widens the scan to match.
 */
final class Progress {
  private static final int SAMPLING_STEP = 16;

  /** A filter that shuns the query's surroundings leaves the order of lists meaning little. */
  private static final int DISTANT_BUDGETS = 4;

  /** Seen from afar the candidates differ little, so codes rank them less surely. */
  private static final int DISTANT_CROWDING = 5;

  private final Effort effort;
  private final SlotFilter filter;
  private final Candidates candidates;
  private int lists;
  private int records;
  private int sampled;
  private int accepted;
  private boolean distant;

  /** The records to visit without a filter; settled where a search for ten results would stop. */
  private double wanted;

  private boolean settled;

  Progress(Effort effort, SlotFilter filter, Candidates candidates) {
    this.effort = effort;
    this.filter = filter;
    this.candidates = candidates;
  }

  int records() {
    return records;
  }

  void visited(int firstSlot, int size) {
    if (filter != SlotFilter.ALL) {
      for (int i = Math.floorMod(-records, SAMPLING_STEP); i < size; i += SAMPLING_STEP) {
        sampled++;
        accepted += filter.accepts(firstSlot + i) ? 1 : 0;
      }
    }
    lists++;
    records += size;
  }

  /** Whether to stop before a list that is so remote. */
  boolean enough(double remoteness) {
    if (!settled) {
      wanted = effort.records(remoteness);
      settled = records * remoteness >= effort.reach();
    }
    if (!covers(1) || !candidates.has(effort.k())) {
      return false;
    } else if (filter == SlotFilter.ALL) {
      return true;
    }
    double expected = filter.share() * sampled;
    distant |= expected >= 6 && accepted < expected / 4;
    if (distant) {
      return covers(DISTANT_BUDGETS * sampled / (double) accepted);
    }

    return covers(Effort.widening(share()));
  }

  /** The filter's overall share counts as a few samples, so that a short scan is not misled. */
  private double share() {
    return (accepted + 2) / (sampled + 2 / filter.share());
  }

  double crowding() {
    if (filter == SlotFilter.ALL) {
      return 1;
    }
    return distant
        ? DISTANT_CROWDING
        : share() / candidates.acceptedShareOfBest(Math.max(effort.k(), Calibration.K));
  }

  private boolean covers(double widening) {
    return widening < Double.POSITIVE_INFINITY
        && lists >= effort.probes() * widening
        && records >= wanted * widening;
  }
}
