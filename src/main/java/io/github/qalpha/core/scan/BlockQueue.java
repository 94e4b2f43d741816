package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;

/**
 * Runs of blocks that wait to be scored into candidates. A scan mostly waits for memory, and the
 * cache misses of runs that are fetched together overlap.
 */
final class BlockQueue implements BlockScorer.Sink {
  /** Half or twice as many make no difference. */
  private static final int CAPACITY = 16;

  private final CodedQuery query;
  private final BlockScorer scorer;
  private final Candidates candidates;
  private final int codeBytes;
  private final byte[] blocks;
  private final int[] firstSlots = new int[CAPACITY];
  private final int[] counts = new int[CAPACITY];
  private final long[] wantedCodes = new long[CAPACITY];
  private final int[] lists = new int[CAPACITY];
  private final float[] listScores = new float[CAPACITY];
  private int size;
  private int entered = -1;
  private SlotFilter filter = SlotFilter.ALL;
  private int firstNumber;
  private int firstSlot;

  /** The candidates' threshold, on this model's scale. */
  private float threshold;

  BlockQueue(CodedQuery query, BlockScorer scorer, Candidates candidates) {
    this.query = query;
    this.scorer = scorer;
    this.candidates = candidates;
    this.codeBytes = query.model().codeLayout().bytes();
    this.blocks = new byte[Kernels.BLOCK * codeBytes + Kernels.SLACK];
  }

  /** The most codes in a run. */
  int longestRun(Cells cells) {
    return scorer.codesAtOnce(cells.fullWidth());
  }

  boolean isFull() {
    return size == CAPACITY;
  }

  /** Takes a bit for each code that may pass the filter. */
  void add(ListRanking.Entry list, int slot, int count, long wanted) {
    lists[size] = list.list();
    listScores[size] = list.score();
    firstSlots[size] = slot;
    counts[size] = count;
    wantedCodes[size++] = wanted;
  }

  /** Scores all runs, which are of this segment. */
  void drain(ScannedSegment segment) {
    for (int run = 0; run < size; run++) {
      segment.store().touch((long) firstSlots[run] * codeBytes, counts[run] * codeBytes);
    }
    filter = segment.filter();
    firstNumber = segment.firstNumber();
    threshold = candidates.scale().converted(candidates.threshold(), query);
    for (int run = 0; run < size; run++) {
      if (entered != lists[run]) {
        entered = lists[run];
        scorer.enter(entered, listScores[run]);
      }
      firstSlot = firstSlots[run];
      segment.store().read((long) firstSlot * codeBytes, blocks, counts[run] * codeBytes);
      scorer.score(blocks, counts[run], segment.cells().fullWidth(), wantedCodes[run], this);
    }
    size = 0;
  }

  @Override
  public float threshold() {
    return threshold;
  }

  /** The filter is asked only about codes that are good enough to be kept. */
  @Override
  public void offer(int code, float estimate) {
    if (estimate > threshold && filter.accepts(firstSlot + code)) {
      candidates.add(firstNumber + firstSlot + code, query.converted(estimate, candidates.scale()));
      threshold = candidates.scale().converted(candidates.threshold(), query);
    }
  }
}
