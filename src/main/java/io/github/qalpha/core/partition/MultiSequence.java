package io.github.qalpha.core.partition;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.partition.Partition.Probe;
import java.util.Comparator;
import java.util.PriorityQueue;

/** The multi-sequence algorithm: walks the pairs of two ranked sequences in order of their sum. */
final class MultiSequence implements Probe {
  private final Sequence front;
  private final Sequence back;
  private final PriorityQueue<Long> frontier = new PriorityQueue<>(Comparator.reverseOrder());
  private float score;
  private float upperBound;

  MultiSequence(Probe front, int frontLists, Probe back, int backLists) {
    this.front = new Sequence(front, frontLists);
    this.back = new Sequence(back, backLists);
    offer(0, 0);
  }

  @Override
  public int next() {
    Long best = frontier.poll();
    if (best == null) {
      return -1;
    }
    upperBound = Ranked.score(best);
    int frontRank = Ranked.index(best) / back.size();
    int backRank = Ranked.index(best) % back.size();
    score = front.scores[frontRank] + back.scores[backRank];
    // Every pair has exactly one predecessor, so none is offered twice.
    offer(frontRank, backRank + 1);
    if (backRank == 0) {
      offer(frontRank + 1, 0);
    }
    return front.list(frontRank) * back.size() + back.list(backRank);
  }

  @Override
  public float score() {
    return score;
  }

  @Override
  public float upperBound() {
    return upperBound;
  }

  private void offer(int frontRank, int backRank) {
    if (frontRank < front.size() && backRank < back.size()) {
      frontier.add(
          Ranked.of(
              front.upperBound(frontRank) + back.upperBound(backRank),
              frontRank * back.size() + backRank));
    }
  }

  /** A probe's results, fetched when first needed. */
  private static final class Sequence {
    private final Probe probe;
    private final long[] ranked;
    private final float[] scores;
    private int fetched;

    Sequence(Probe probe, int size) {
      this.probe = probe;
      this.ranked = new long[size];
      this.scores = new float[size];
    }

    int size() {
      return ranked.length;
    }

    float upperBound(int rank) {
      while (fetched <= rank) {
        int list = probe.next();
        scores[fetched] = probe.score();
        ranked[fetched++] = Ranked.of(probe.upperBound(), list);
      }
      return Ranked.score(ranked[rank]);
    }

    int list(int scoredRank) {
      return Ranked.index(ranked[scoredRank]);
    }
  }
}
