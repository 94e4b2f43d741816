package io.github.qalpha.core.math;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.kernel.Kernels;
import java.util.Arrays;

/** Finds, for many points at once, the best of a fixed set of rows. */
public final class NearestRows {
  private static final int SCRATCH_FLOATS = 1 << 15;

  private final FloatTiles tiles;
  private final float[] bias;

  private NearestRows(Matrix rows, float normFactor) {
    tiles = rows.tiles();
    bias = new float[tiles.paddedCount()];
    Arrays.fill(bias, Float.NEGATIVE_INFINITY);
    for (int row = 0; row < rows.rows(); row++) {
      bias[row] = normFactor * rows.squaredNorm(row);
    }
  }

  /** Among rows of unit length, the nearest is also the one with the greatest inner product. */
  public static NearestRows byDistance(Matrix rows) {
    return new NearestRows(rows, -0.5f);
  }

  public static NearestRows byInnerProduct(Matrix rows) {
    return new NearestRows(rows, 0);
  }

  /**
   * Each point's best row.
   *
   * @param scores the inner product, less half the row's squared norm when ranking by distance
   */
  public record Matches(int[] rows, float[] scores) {
    public Matches(int points) {
      this(new int[points], new float[points]);
    }
  }

  public FloatTiles tiles() {
    return tiles;
  }

  public long heapBytes() {
    return 2 * Heap.OBJECT + Heap.words(tiles.values().length) + Heap.words(bias.length);
  }

  public Matches find(Matrix points, Workers workers) {
    Matches matches = new Matches(points.rows());
    int chunk = Math.clamp((1L << 27) / tiles.values().length, 64, 2048);
    workers.forEachChunk(points.rows(), chunk, (from, to) -> find(points, 0, from, to, matches));
    return matches;
  }

  /** Matches the part of each point that begins at {@code column}. */
  public Matches find(Matrix points, int column) {
    Matches matches = new Matches(points.rows());
    find(points, column, 0, points.rows(), matches);
    return matches;
  }

  /** Matches points as if no row's squared norm were below a floor, which is each point's own. */
  public Matches find(Matrix points, float[] floors) {
    Matches matches = new Matches(points.rows());
    forEachScored(
        points,
        0,
        0,
        points.rows(),
        (point, scores, offset) -> match(point, floors[point], scores, offset, matches));
    return matches;
  }

  /** The same, by the points' inner products with the {@link #tiles}, one point to a row. */
  public Matches best(Matrix dots, float[] floors) {
    Matches matches = new Matches(dots.rows());
    for (int point = 0; point < dots.rows(); point++) {
      match(point, floors[point], dots.values(), dots.start(point), matches);
    }
    return matches;
  }

  private void match(int point, float floor, float[] scores, int offset, Matches matches) {
    match(point, scores, offset, matches);
    if (bias[matches.rows[point]] > -floor / 2) {
      for (int row = 0; row < bias.length; row++) {
        scores[offset + row] -= Math.max(0, bias[row] + floor / 2);
      }
      match(point, scores, offset, matches);
    }
  }

  private void match(int point, float[] scores, int offset, Matches matches) {
    int best = Kernels.BEST.argmax(scores, offset, bias);
    matches.rows[point] = best;
    matches.scores[point] = scores[offset + best] + bias[best];
  }

  /** Each point's {@code count} best rows, best first, one point after another. */
  public int[] findSeveral(Matrix points, int count) {
    int[] best = new int[points.rows() * count];
    forEachScored(
        points,
        0,
        0,
        points.rows(),
        (point, scores, offset) -> {
          for (int i = 0; i < count; i++) {
            best[point * count + i] = Kernels.BEST.argmax(scores, offset, bias);
            scores[offset + best[point * count + i]] = -Float.MAX_VALUE;
          }
        });
    return best;
  }

  private void find(Matrix points, int column, int from, int to, Matches matches) {
    forEachScored(
        points, column, from, to, (point, scores, offset) -> match(point, scores, offset, matches));
  }

  private interface ScoredPoint {
    void accept(int point, float[] scores, int offset);
  }

  private void forEachScored(Matrix points, int column, int from, int to, ScoredPoint action) {
    int block =
        Math.min(
            to - from,
            Kernels.ROWS * Math.clamp(SCRATCH_FLOATS / bias.length / Kernels.ROWS, 3, 11));
    float[] scores = new float[block * bias.length];
    for (int first = from; first < to; first += block) {
      int count = Math.min(block, to - first);
      Kernels.BEST.multiply(
          points.values(), points.start(first) + column, points.columns(), count, tiles, scores, 0);
      for (int i = 0; i < count; i++) {
        action.accept(first + i, scores, i * bias.length);
      }
    }
  }
}
