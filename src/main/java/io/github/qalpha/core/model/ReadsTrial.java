package io.github.qalpha.core.model;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.math.Descending;
import io.github.qalpha.core.math.KMeans;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.quantizer.ProductLearner;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.transform.HadamardRotation;
import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Predicts the raw vectors that a search would read with one kind of code or another. It trains a
 * small product code on a sample, measures its errors between each of some vectors and their
 * neighbours, and counts the vectors that such errors leave in doubt.
 */
final class ReadsTrial {
  static final int FEWEST_ROWS = 256;

  private static final int MOST_ROWS = 4096;
  private static final int QUERIES = 256;
  private static final int K = 10;
  private static final int NEIGHBOURS = 3 * K;
  private static final int VECTORS_PER_LIST = 40;

  /** A search rescores down to about so many deviations below its k-th result. */
  private static final int DEVIATIONS = 2;

  private final Matrix axes;
  private final Random random;
  private final Workers workers;
  private final Matrix queries;
  private final Matrix centroids;
  private final int[] lists;
  private final Matrix residuals;

  /** For each query and vector, minus half their squared distance, but for a constant. */
  private final Matrix scores;

  private final int[][] neighbours;

  /** The sample that the heap has room for. */
  static int rows(WritingHeap heap) {
    return heap.dictionarySample(2 * MOST_ROWS, heap.recipe().dimensions()) / 2;
  }

  /**
   * Overwrites the sample.
   *
   * @param axes the leading axes, strongest first
   */
  ReadsTrial(Matrix sample, Matrix axes, Random random, Workers workers) {
    this.axes = axes;
    this.random = random;
    this.workers = workers;
    int[] asked = Sampling.spread(sample.rows(), QUERIES, random);
    queries = sample.select(asked);

    scores = sample.dots(queries, workers).transposed();
    for (int row = 0; row < sample.rows(); row++) {
      float half = sample.squaredNorm(row) / 2;
      for (int query = 0; query < asked.length; query++) {
        scores.set(
            query, row, row == asked[query] ? -Float.MAX_VALUE : scores.get(query, row) - half);
      }
    }
    neighbours = new int[asked.length][NEIGHBOURS];
    for (int query = 0; query < asked.length; query++) {
      Descending order = new Descending(scores.row(query), sample.rows());
      Arrays.setAll(neighbours[query], unused -> order.next());
    }
    centroids = new KMeans(4, random, workers).centroids(sample, sample.rows() / VECTORS_PER_LIST);
    lists = NearestRows.byDistance(centroids).find(sample, workers).rows();
    for (int row = 0; row < sample.rows(); row++) {
      sample.addScaled(row, -1, centroids, lists[row]);
    }
    residuals = sample;
  }

  /** The mean reads with so many 4-bit atoms, on so many leading axes or on all dimensions. */
  double reads(int axisCount, int atoms) {
    UnaryOperator<Matrix> rotation = rotation(axisCount);
    Matrix rotated = rotation.apply(residuals);
    // Every candidate gets the same sample and seeds, so that chance favours none.
    Random seeded = new Random(0);
    Matrix half = rotated.select(Sampling.spread(rotated.rows(), rotated.rows() / 2, seeded));
    Quantizer quantizer =
        new ProductLearner(atoms, FloatTiles.TILE, 256, seeded, workers)
            .learn(half, Quantizer.Style.SHARED_WEIGHT);
    Codes codes = quantizer.encoder().encodeAll(rotated, workers);
    Matrix decoded = rotated;
    Matrix rotatedCentroids = rotation.apply(centroids);
    for (int row = 0; row < decoded.rows(); row++) {
      rotatedCentroids.copyRow(lists[row], decoded, row);
    }
    quantizer.addTo(codes, 1, decoded);
    Matrix rotatedQueries = rotation.apply(queries);
    return IntStream.range(0, queries.rows())
        .mapToDouble(query -> inDoubt(query, deviation(query, rotatedQueries, decoded)))
        .average()
        .orElseThrow();
  }

  private UnaryOperator<Matrix> rotation(int axisCount) {
    UnaryOperator<Matrix> mix = HadamardRotation.random(axisCount, random).forBatches();
    if (axisCount == residuals.columns()) {
      return mix;
    }
    FloatTiles kept = axes.rows(0, axisCount).tiles();
    return vectors -> mix.apply(vectors.dots(kept, axisCount, workers));
  }

  private double deviation(int query, Matrix rotatedQueries, Matrix decoded) {
    double sum = 0;
    double squares = 0;
    for (int row : neighbours[query]) {
      double estimate = rotatedQueries.dot(query, decoded, row) - decoded.squaredNorm(row) / 2;
      double error = estimate - scores.get(query, row);
      sum += error;
      squares += error * error;
    }
    return Math.sqrt(Math.max(0, squares - sum * sum / NEIGHBOURS) / (NEIGHBOURS - 1));
  }

  private int inDoubt(int query, double deviation) {
    double least = scores.get(query, neighbours[query][K - 1]) - DEVIATIONS * deviation;
    int count = 0;
    for (int row = 0; row < scores.columns(); row++) {
      count += scores.get(query, row) >= least ? 1 : 0;
    }
    // A search reads this many in any case.
    return Math.max(count, 2 * K);
  }
}
