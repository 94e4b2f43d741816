package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Descending;
import io.github.qalpha.core.math.Heap;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.partition.Partition.Probe;
import java.util.function.Function;
import java.util.function.Supplier;

/** One list for each centroid of a k-means clustering. They are part of a model, on the heap. */
public final class InvertedFile implements Partition {
  /** A wide list can hold a great inner product although its centroid has none. */
  private static final float DEVIATIONS = 3;

  private final StoredRows centroids;
  private final float[] squaredNorms;
  private final float[] spreads;

  /** Lists that are ranked by their centroids alone. */
  InvertedFile(StoredRows centroids) {
    this(centroids, new float[0]);
  }

  /** Takes each list's root mean square distance from its centroid, or none. */
  public InvertedFile(StoredRows centroids, float[] spreads) {
    this.spreads = spreads;
    this.centroids = centroids;
    this.squaredNorms = new float[centroids.rows()];
    for (int list = 0; list < squaredNorms.length; list++) {
      Matrix centroid = Matrix.zeros(1, centroids.columns());
      centroids.addTo(list, 1, centroid.values(), 0);
      squaredNorms[list] = centroid.squaredNorm(0);
    }
  }

  /** One list, whose centroid is the origin. */
  public static InvertedFile single(int dimensions) {
    return new InvertedFile(new StoredRows.Floats(Matrix.zeros(1, dimensions)));
  }

  private float[] centroid(int list) {
    float[] centroid = new float[centroids.columns()];
    centroids.addTo(list, 1, centroid, 0);
    return centroid;
  }

  public float[] spreads() {
    return spreads;
  }

  public StoredRows centroids() {
    return centroids;
  }

  @Override
  public int lists() {
    return centroids.rows();
  }

  @Override
  public int centroidCount() {
    return lists();
  }

  @Override
  public long heapBytes() {
    return centroids.heapBytes() + Heap.words(squaredNorms.length) + Heap.words(spreads.length);
  }

  @Override
  public void addCentroid(int list, float factor, float[] target, int offset) {
    centroids.addTo(list, factor, target, offset);
  }

  @Override
  public Function<Matrix, int[]> assigner() {
    return new CentroidFinder(lists(), this::centroid, false, CentroidFinder.THOROUGH)::find;
  }

  @Override
  public Supplier<Probe> rank(ListQuery query) {
    float[] scores = centroids.dots(query.rotated());
    if (query.byDistance()) {
      Kernels.BEST.addScaled(-0.5f, squaredNorms, 0, scores, 0, squaredNorms.length);
    }
    float spreadWeight =
        query.byDistance() ? 0 : DEVIATIONS / (float) Math.sqrt(centroids.columns());
    Kernels.BEST.addScaled(spreadWeight, spreads, 0, scores, 0, spreads.length);
    return () -> probe(new Descending(scores, lists()), spreadWeight);
  }

  private Probe probe(Descending order, float spreadWeight) {
    return new Probe() {
      private int list;

      @Override
      public int next() {
        list = order.next();
        return list;
      }

      @Override
      public float upperBound() {
        return order.score();
      }

      @Override
      public float score() {
        return order.score() - (spreads.length > 0 ? spreadWeight * spreads[list] : 0);
      }
    };
  }
}
