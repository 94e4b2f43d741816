package io.github.qalpha.core;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.sample.WordNetSample;
import java.util.List;

/** Real vectors for tests: leading dimensions of the WordNet sample. */
public final class Samples {
  private static final List<float[]> ROWS = WordNetSample.load().vectors();

  private Samples() {}

  public static Matrix rows(int from, int to, int dimensions) {
    return Matrix.of(ROWS.subList(from, to)).columns(0, dimensions);
  }

  public static Model train(String options, Metric metric, Matrix vectors) {
    Recipe recipe = new Recipe(Options.parse(options), vectors.columns());
    return new ModelTrainer(
            VectorSource.of(vectors.rows(), vectors.columns(), vectors::row),
            recipe,
            Workers.SERIAL)
        .train(metric);
  }

  public static double meanSquaredDistance(Matrix first, Matrix second) {
    Matrix differences = first.copy();
    for (int row = 0; row < first.rows(); row++) {
      differences.addScaled(row, -1, second, row);
    }
    return differences.meanSquaredNorm();
  }
}
