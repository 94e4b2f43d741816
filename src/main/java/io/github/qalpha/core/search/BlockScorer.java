package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;

/**
 * Estimates one query's score for blocks of records: the inner product of rotated vectors, for
 * distances less half the record's squared norm. Only the order of the estimates matters.
 */
interface BlockScorer {
  /** Announces the list of the next blocks, with its probe's score. */
  void enter(int list, float listScore);

  /** Passes on at least the records whose estimate exceeds the sink's threshold. */
  void score(byte[] records, int offset, int width, Sink sink);

  /** Takes the records of a block, each below {@link Kernels#BLOCK}. */
  interface Sink {
    float threshold();

    void offer(int record, float estimate);
  }
}
