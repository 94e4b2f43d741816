package io.github.qalpha.bench.paper;

import io.github.qalpha.bench.data.Computed;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.harness.ExactNeighbours;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Vectors to train on, others to search, and each query's true nearest among those. */
record Split(String name, Matrix learn, List<float[]> base, Matrix queries, int[] nearest) {
  private static final int CHUNK = 4096;

  /** Without a file of training vectors, they are taken off the front of the base. */
  static Split of(DataSet data, int learnSize, int baseSize) {
    List<float[]> pool =
        data.learn().isEmpty() ? data.base().subList(0, data.base().size() / 2) : data.learn();
    Matrix learn = Matrix.of(pool.subList(0, Math.min(learnSize, pool.size())));
    int first = data.learn().isEmpty() ? learn.rows() : 0;
    int end = (int) Math.min(data.base().size(), (long) first + baseSize);
    return judged(data.name(), learn, data.base().subList(first, end), Matrix.of(data.queries()));
  }

  private static Split judged(String name, Matrix learn, List<float[]> base, Matrix queries) {
    Workload workload = new Workload(base, rows(queries), Similarity.EUCLIDEAN);
    ExactNeighbours truth = ExactNeighbours.find(workload, 1, RowFilter.NONE, Progress.SILENT);
    int[] nearest = truth.rows().stream().mapToInt(found -> found[0]).toArray();
    return new Split(name, learn, base, queries, nearest);
  }

  static List<float[]> rows(Matrix matrix) {
    return IntStream.range(0, matrix.rows()).mapToObj(matrix::row).toList();
  }

  /** The same vectors at unit length, for the cosine experiments. */
  Split normalized() {
    List<float[]> unit =
        new Computed(base.size(), row -> Matrix.of(List.of(base.get(row))).directions().values());
    return judged(name, learn.directions(), unit, queries.directions());
  }

  /** A row for each vector and a column for each query; nearer is greater. */
  private Matrix scores(Matrix vectors) {
    Matrix scores = vectors.dots(queries, Workers.SERIAL);
    for (int row = 0; row < vectors.rows(); row++) {
      float half = vectors.squaredNorm(row) / 2;
      for (int q = 0; q < queries.rows(); q++) {
        scores.set(row, q, scores.get(row, q) - half);
      }
    }
    return scores;
  }

  /** Searches the approximations of all base vectors exactly. */
  double recallAtOne(UnaryOperator<Matrix> approximate) {
    float[] best = new float[nearest.length];
    Arrays.fill(best, Float.NEGATIVE_INFINITY);
    int[] found = new int[nearest.length];
    for (int first = 0; first < base.size(); first += CHUNK) {
      Matrix scores = scores(approximate.apply(chunk(first)));
      for (int row = 0; row < scores.rows(); row++) {
        for (int q = 0; q < best.length; q++) {
          if (scores.get(row, q) > best[q]) {
            best[q] = scores.get(row, q);
            found[q] = first + row;
          }
        }
      }
    }
    long right = IntStream.range(0, found.length).filter(q -> found[q] == nearest[q]).count();
    return (double) right / found.length;
  }

  private Matrix chunk(int first) {
    return Matrix.of(base.subList(first, Math.min(base.size(), first + CHUNK)));
  }

  /** The mean squared error on the first rows of the base. */
  double error(UnaryOperator<Matrix> approximate) {
    Matrix vectors = chunk(0);
    Matrix errors = approximate.apply(vectors).copy();
    for (int row = 0; row < errors.rows(); row++) {
      errors.addScaled(row, -1, vectors, row);
    }
    return errors.meanSquaredNorm();
  }

  @Override
  public String toString() {
    return Text.format("%s, %,d vectors, trained on %,d others", name, base.size(), learn.rows());
  }
}
