package io.github.qalpha.core.model;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.RowSampler;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.transform.Centering;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Samples centered vectors, leaving out those so far away that training would fit only them. */
final class Inliers implements RowSampler {
  private final VectorSource source;
  private final Centering centering;
  private final Random random;
  private final Workers workers;
  private final double maxSquaredNorm;

  Inliers(VectorSource source, Centering centering, Random random, Workers workers) {
    this.source = source;
    this.centering = centering;
    this.random = random;
    this.workers = workers;
    Matrix sample = centering.apply(source.read(Sampling.spread(source.size(), 512, random)));
    double[] distances = new double[sample.rows()];
    Arrays.setAll(distances, row -> Math.sqrt(sample.squaredNorm(row)));
    this.maxSquaredNorm = Math.pow(Centering.outlierDistance(distances), 2);
  }

  @Override
  public int rows() {
    return source.size();
  }

  @Override
  public int columns() {
    return source.dimensions();
  }

  @Override
  public void stream(int count, Consumer<Matrix> consumer) {
    int total = Math.min(source.size(), count);
    int size = source.batchSize();
    workers.inOrder(
        Math.ceilDiv(total, size),
        batch -> {
          int[] indexes =
              Sampling.spread(
                  source.size(), total, batch * size, Math.min(size, total - batch * size), random);
          consumer.accept(withoutOutliers(centering.apply(source.read(indexes))));
        });
  }

  private Matrix withoutOutliers(Matrix batch) {
    int[] kept =
        IntStream.range(0, batch.rows())
            .filter(row -> batch.squaredNorm(row) <= maxSquaredNorm)
            .toArray();
    return kept.length == batch.rows() || kept.length == 0 ? batch : batch.select(kept);
  }
}
