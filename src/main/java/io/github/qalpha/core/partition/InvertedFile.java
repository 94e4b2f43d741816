package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Descending;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.partition.Partition.Probe;
import java.util.function.Function;

/** One list for each centroid of a k-means clustering. */
public final class InvertedFile implements Partition {
  private final StoredRows centroids;
  private final float[] squaredNorms;

  public InvertedFile(StoredRows centroids) {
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

  public StoredRows centroids() {
    return centroids;
  }

  @Override
  public int lists() {
    return centroids.rows();
  }

  @Override
  public void addCentroid(int list, float factor, float[] target, int offset) {
    centroids.addTo(list, factor, target, offset);
  }

  @Override
  public Function<Matrix, int[]> assigner() {
    return CentroidFinder.of(centroids.toMatrix());
  }

  @Override
  public Probe probe(float[] query, boolean byDistance) {
    float[] scores = centroids.dots(query);
    float queryTerm = byDistance ? -Kernels.BEST.dot(query, 0, query, 0, query.length) / 2 : 0;
    if (byDistance) {
      Kernels.BEST.addScaled(-0.5f, squaredNorms, 0, scores, 0, squaredNorms.length);
    }
    Descending order = new Descending(scores, lists());
    return new Probe() {
      @Override
      public int next() {
        return order.next();
      }

      @Override
      public float score() {
        return order.score() + queryTerm;
      }
    };
  }
}
