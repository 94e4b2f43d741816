package io.github.qalpha.core.partition;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.RowSampler;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.math.Workers;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;

/**
 * Learns centroids by k-means on a fresh sample each round. The sample streams past, so the heap
 * holds only the centroids, and no round fits the noise of the one before.
 */
public record ListLearner(boolean withSpreads, Random random, Workers workers) {
  private static final int[] VECTORS_PER_LIST_BY_ROUND = {12, 16, 24, 32, 48, 64};

  /** The share of a list's own variance that rounding its centroid may add. */
  private static final double TOLERATED_ROUNDING = 0.01;

  public MultiIndex multiIndex(RowSampler vectors, int centroids) {
    int split = vectors.columns() / 2;
    return new MultiIndex(
        invertedFile(vectors.columns(0, split), centroids),
        invertedFile(vectors.columns(split, vectors.columns()), centroids));
  }

  public InvertedFile invertedFile(RowSampler vectors, int lists) {
    Matrix centroids = seeds(vectors, lists);
    double variance = 0;
    float[] spreads = {};
    for (int perList : VECTORS_PER_LIST_BY_ROUND) {
      Round round = new Round(centroids);
      vectors.stream(Math.max(1024, perList * lists), round::add);
      variance = round.variance();
      spreads = withSpreads ? round.spreads() : spreads;
      centroids = round.means(seeds(vectors, lists / 8 + 1));
    }
    return new InvertedFile(
        StoredRows.narrowest(centroids, TOLERATED_ROUNDING * variance), spreads);
  }

  private Matrix seeds(RowSampler vectors, int count) {
    Matrix sample = vectors.draw(count);
    int[] order = Sampling.permutation(count, random);
    Arrays.setAll(order, i -> order[i] % sample.rows());
    return sample.select(order);
  }

  /** One step of Lloyd's algorithm, fed in batches. */
  private final class Round {
    private final Matrix centroids;
    private final Function<Matrix, int[]> finder;
    private final Matrix pulls;
    private final int[] sizes;
    private final double[] squaredErrors;
    private int seen;

    Round(Matrix centroids) {
      this.centroids = centroids;
      this.finder = CentroidFinder.of(centroids);
      this.pulls = Matrix.zeros(centroids.rows(), centroids.columns());
      this.sizes = new int[centroids.rows()];
      this.squaredErrors = new double[sizes.length];
    }

    void add(Matrix batch) {
      int[] lists = new int[batch.rows()];
      workers.forEachChunk(
          batch.rows(),
          512,
          (from, to) ->
              System.arraycopy(finder.apply(batch.rows(from, to)), 0, lists, from, to - from));
      for (int row = 0; row < lists.length; row++) {
        batch.addScaled(row, -1, centroids, lists[row]);
        pulls.addScaled(lists[row], 1, batch, row);
        sizes[lists[row]]++;
        squaredErrors[lists[row]] += batch.squaredNorm(row);
      }
      seen += lists.length;
    }

    double variance() {
      return Arrays.stream(squaredErrors).sum() / seen;
    }

    /** A list that drew nothing is taken to be like the rest. */
    float[] spreads() {
      double usual = variance();
      float[] spreads = new float[sizes.length];
      for (int list = 0; list < sizes.length; list++) {
        spreads[list] =
            (float) Math.sqrt(sizes[list] > 0 ? squaredErrors[list] / sizes[list] : usual);
      }
      return spreads;
    }

    /** The new centroids. A list that drew next to nothing starts again from a spare vector. */
    Matrix means(Matrix spares) {
      int starved = seen / (16 * sizes.length);
      int sparesUsed = 0;
      for (int list = 0; list < sizes.length; list++) {
        if (sizes[list] <= starved && sparesUsed < spares.rows()) {
          spares.copyRow(sparesUsed++, centroids, list);
        } else if (sizes[list] > 0) {
          centroids.addScaled(list, 1f / sizes[list], pulls, list);
        }
      }
      return centroids;
    }
  }
}
