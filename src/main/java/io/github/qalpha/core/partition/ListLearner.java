package io.github.qalpha.core.partition;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.RowSampler;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.math.Workers;
import java.util.Arrays;
import java.util.Random;

/**
 * Learns centroids by k-means on a fresh sample each round. The sample streams past, so the heap
 * holds only the centroids, and no round fits the noise of the one before.
 */
public record ListLearner(boolean innerProducts, Random random, Workers workers) {
  private static final int[] VECTORS_PER_LIST_BY_ROUND = {12, 16, 24, 32, 48, 64};

  /** A segment's own lists are so many that these already come to all its vectors. */
  private static final int[] VECTORS_PER_OWN_LIST_BY_ROUND = {8, 16, 40};

  public MultiIndex multiIndex(RowSampler vectors, int centroids) {
    int split = vectors.columns() / 2;
    return new MultiIndex(
        invertedFile(vectors.columns(0, split), centroids),
        invertedFile(vectors.columns(split, vectors.columns()), centroids));
  }

  /** Lists that are stored in a model. */
  public InvertedFile invertedFile(RowSampler vectors, int lists) {
    Clusters found = clusters(vectors, lists, VECTORS_PER_LIST_BY_ROUND, false);
    return new InvertedFile(
        StoredRows.narrowest(found.centroids(), found.roundingTolerance()),
        innerProducts ? found.spreads() : new float[0]);
  }

  /** The lists of one segment. */
  public SegmentLists segmentLists(RowSampler vectors, int lists) {
    return new SegmentListsWriter(
            clusters(vectors, lists, VECTORS_PER_OWN_LIST_BY_ROUND, true), innerProducts)
        .write();
  }

  private Clusters clusters(RowSampler vectors, int lists, int[] rounds, boolean stretched) {
    Clusters clusters = new Clusters(seeds(vectors, lists), new float[lists], 0);
    for (int i = 0; i < rounds.length; i++) {
      Round round = new Round(clusters, stretched);
      vectors.stream(Math.clamp((long) rounds[i] * lists, 1024, Integer.MAX_VALUE), round::add);
      clusters = round.result();
      if (i + 1 < rounds.length) {
        round.reseed(seeds(vectors, lists / 8 + 1));
      }
    }
    return clusters;
  }

  private Matrix seeds(RowSampler vectors, int count) {
    Matrix sample = vectors.draw(count);
    int[] order = Sampling.permutation(count, random);
    Arrays.setAll(order, i -> order[i] % sample.rows());
    return sample.select(order);
  }

  /** One step of Lloyd's algorithm, fed in batches. Running means take the centroids' place. */
  private final class Round {
    private final Matrix centroids;
    private final float[] spreads;
    private final CentroidFinder finder;
    private final int[] sizes;
    private final double[] squaredErrors;
    private int seen;

    Round(Clusters before, boolean stretched) {
      this.centroids = before.centroids();
      this.spreads = before.spreads();
      this.finder =
          new CentroidFinder(
              centroids.rows(),
              stretched ? before::stretched : centroids::row,
              stretched,
              CentroidFinder.ROUGH);
      this.sizes = new int[centroids.rows()];
      this.squaredErrors = new double[sizes.length];
    }

    void add(Matrix batch) {
      int[] lists = new int[batch.rows()];
      workers.forEachChunk(
          batch.rows(),
          1024,
          (from, to) ->
              System.arraycopy(finder.find(batch.rows(from, to)), 0, lists, from, to - from));
      for (int row = 0; row < lists.length; row++) {
        int list = lists[row];
        batch.addScaled(row, -1, centroids, list);
        centroids.addScaled(list, 1f / ++sizes[list], batch, row);
        squaredErrors[list] += batch.squaredNorm(row) * (1 - 1.0 / sizes[list]);
      }
      seen += lists.length;
    }

    /** A list that drew nothing keeps its spread, as it does its centroid. */
    Clusters result() {
      double variance = Arrays.stream(squaredErrors).sum() / seen;

      for (int list = 0; list < sizes.length; list++) {
        spreads[list] =
            sizes[list] > 0 ? (float) Math.sqrt(squaredErrors[list] / sizes[list]) : spreads[list];
      }
      return new Clusters(centroids, spreads, variance);
    }

    /** A list that drew next to nothing starts again from a spare vector. */
    void reseed(Matrix spares) {
      int starved = seen / (16 * sizes.length);
      for (int list = 0, used = 0; list < sizes.length && used < spares.rows(); list++) {
        if (sizes[list] <= starved) {
          spares.copyRow(used++, centroids, list);
          spreads[list] = 0;
        }
      }
    }
  }
}
