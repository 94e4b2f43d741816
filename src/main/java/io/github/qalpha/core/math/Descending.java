package io.github.qalpha.core.math;

/**
 * Hands out the indexes of some scores, greatest first, without sorting those never asked for. They
 * play a tournament, so a step replays only the matches of the last winner.
 */
public final class Descending {
  /** {@link Ranked} values. Node n holds the better of 2n and 2n + 1, and the last half all. */
  private final long[] tree;

  private final int count;
  private int remaining;
  private float score;

  /** Ranks the first {@code count} scores, which are finite. */
  public Descending(float[] scores, int count) {
    this.count = count;
    this.remaining = count;
    this.tree = new long[2 * count];
    for (int index = 0; index < count; index++) {
      tree[count + index] = Ranked.of(scores[index], index);
    }
    for (int node = count - 1; node > 0; node--) {
      tree[node] = Math.max(tree[2 * node], tree[2 * node + 1]);
    }
  }

  /** The next index, or -1 after the last. */
  public int next() {
    if (remaining == 0) {
      return -1;
    }
    remaining--;
    int index = Ranked.index(tree[1]);
    score = Ranked.score(tree[1]);
    long winner = Long.MIN_VALUE;
    for (int node = count + index; node > 0; node >>= 1) {
      tree[node] = winner;
      winner = Math.max(winner, tree[node ^ 1]);
    }
    return index;
  }

  /** The score of the index last handed out. */
  public float score() {
    return score;
  }
}
