package io.github.qalpha.core.math;

/**
 * Hands out the indexes of some scores, greatest first, without sorting those never asked for. It
 * knows the best of each run of scores, so a step looks at the runs and then at one run.
 */
public final class Descending {
  private static final int RUN = 32;

  private final float[] scores;
  private final int count;
  private final float[] runScores;
  private final int[] runBests;
  private int remaining;
  private float score;

  /** Overwrites the first {@code count} scores, which are finite, as it hands them out. */
  public Descending(float[] scores, int count) {
    this.scores = scores;
    this.count = count;
    this.remaining = count;
    this.runScores = new float[Math.ceilDiv(count, RUN)];
    this.runBests = new int[runScores.length];
    for (int run = 0; run < runScores.length; run++) {
      review(run);
    }
  }

  /** The next index, or -1 after the last. */
  public int next() {
    if (remaining == 0) {
      return -1;
    }
    remaining--;
    int run = best(runScores, 0, runScores.length);
    int index = runBests[run];
    score = scores[index];
    scores[index] = Float.NEGATIVE_INFINITY;
    review(run);
    return index;
  }

  /** The score of the index last handed out. */
  public float score() {
    return score;
  }

  private void review(int run) {
    runBests[run] = best(scores, run * RUN, Math.min(count, (run + 1) * RUN));
    runScores[run] = scores[runBests[run]];
  }

  private static int best(float[] values, int from, int to) {
    // Score and index in one long, so that the loop has no branch to mispredict.
    long best = Long.MIN_VALUE;
    for (int i = from; i < to; i++) {
      best = Math.max(best, Ranked.of(values[i], i));
    }
    return Ranked.index(best);
  }
}
