package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Shortlist;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.CodeSpace;
import io.github.qalpha.core.partition.Partition.Probe;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the exact neighbours of some of a segment's own vectors as the segment streams past. A
 * vector's copies and near copies do not count: they are found without effort, and a real query may
 * have none.
 */
public final class TrueNeighbours {
  private static final int BLOCK = 512;

  /** A near copy's squared distance from a vector, at most, over that of the vector's centroid. */
  private static final float NEAR_COPY = 0.1f;

  /** A few vectors that are this much nearer than all others, in squared distance, are a family. */
  private static final float FAMILY_GAP = 1.3f;

  /** Far more than floats can lose, as a share of a vector's squared norm. */
  private static final float ROUNDING = 1e-3f;

  private static final int SMALLEST_FAMILY = 3;
  private static final int LARGEST_FAMILY = 30;
  private static final int MOST_COPIES = 200;

  private final Matrix centered;
  private final float[] squaredNorms;
  private final float[] copyDistances;
  private final FloatTiles queries;
  private final float normFactor;
  private final Shortlist[] best;
  private final float[] thresholds;
  private final List<List<Integer>> copies = new ArrayList<>();

  public TrueNeighbours(Matrix vectors, CodeSpace space) {
    Centering centering = space.centering();
    Matrix prepared = Matrix.zeros(vectors.rows(), vectors.columns());
    for (int row = 0; row < vectors.rows(); row++) {
      prepared.setRow(row, centering.query(vectors.row(row)));
    }
    this.centered = centering.apply(vectors.copy());
    this.squaredNorms = new float[vectors.rows()];
    this.copyDistances = new float[vectors.rows()];
    for (int row = 0; row < vectors.rows(); row++) {
      Probe nearest = space.partition().probe(space.rotation().apply(centered.row(row)), true);
      nearest.next();
      copies.add(new ArrayList<>());
      squaredNorms[row] = centered.squaredNorm(row);
      copyDistances[row] = NEAR_COPY * Math.max(0, squaredNorms[row] - 2 * nearest.score());
    }
    this.queries = prepared.tiles();
    this.normFactor = centering.metric() == Metric.INNER_PRODUCT ? 0 : -0.5f;
    this.best = new Shortlist[vectors.rows()];
    this.thresholds = new float[vectors.rows()];
    Arrays.setAll(best, query -> new Shortlist(Calibration.K + LARGEST_FAMILY));
    Arrays.fill(thresholds, Float.NEGATIVE_INFINITY);
  }

  /** Considers centered vectors whose numbers run from {@code first}. */
  public void add(Matrix batch, int first, Workers workers) {
    for (int from = 0; from < batch.rows(); from += BLOCK) {
      Matrix block = batch.rows(from, Math.min(batch.rows(), from + BLOCK));
      Matrix dots = block.dots(queries, queries.paddedCount(), workers);
      for (int row = 0; row < block.rows(); row++) {
        consider(block, row, first + from + row, dots);
      }
    }
  }

  private void consider(Matrix block, int row, int number, Matrix dots) {
    float normTerm = normFactor * block.squaredNorm(row);
    float[] values = dots.values();
    int start = dots.start(row);
    for (int query = 0; query < thresholds.length; query++) {
      float score = values[start + query] + normTerm;
      if (score <= thresholds[query]) {
        continue;
      }
      if (isCopy(block, row, query, score)) {
        copies.get(query).add(number);
        if (hasTooManyCopies(query)) {
          thresholds[query] = Float.POSITIVE_INFINITY;
        }
      } else {
        best[query].add(number, score);
        thresholds[query] = best[query].threshold();
      }
    }
  }

  private boolean isCopy(Matrix block, int row, int query, float score) {
    // The score gives the distance too, but for rounding, and that rules out nearly all.
    float roughDistance = squaredNorms[query] - 2 * score;
    if (normFactor != 0 && roughDistance > copyDistances[query] + ROUNDING * squaredNorms[query]) {
      return false;
    }
    Matrix difference = block.rows(row, row + 1);
    difference.addScaled(0, -1, centered, query);
    return difference.squaredNorm(0) <= copyDistances[query];
  }

  /** Such a vector says nothing about ordinary queries, and its neighbours are not sought. */
  public boolean hasTooManyCopies(int query) {
    return copies.get(query).size() > MOST_COPIES;
  }

  /** The numbers of a query's copies and of its family, such as chunks of its own text. */
  public IntStream relatives(int query) {
    long[] ranked = best[query].ranked();
    return IntStream.concat(
        copies.get(query).stream().mapToInt(Integer::intValue),
        Arrays.stream(ranked).limit(familySize(query, ranked)).mapToInt(Ranked::index));
  }

  /** The numbers of a query's nearest vectors beyond its relatives. */
  public IntStream of(int query) {
    long[] ranked = best[query].ranked();
    return Arrays.stream(ranked)
        .skip(familySize(query, ranked))
        .limit(Calibration.K)
        .mapToInt(Ranked::index);
  }

  private int familySize(int query, long[] ranked) {
    int family = 0;
    for (int i = SMALLEST_FAMILY; normFactor != 0 && i <= ranked.length - Calibration.K; i++) {
      if (squaredDistance(query, ranked[i]) > FAMILY_GAP * squaredDistance(query, ranked[i - 1])) {
        family = i;
      }
    }
    return family;
  }

  private float squaredDistance(int query, long ranked) {
    return squaredNorms[query] - 2 * Ranked.score(ranked);
  }
}
