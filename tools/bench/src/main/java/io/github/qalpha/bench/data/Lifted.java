package io.github.qalpha.bench.data;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.Similarity;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Stands in for a wide embedding. Each new component is a saturating function of a random
 * projection, so the vectors fill all the dimensions and keep the real set's neighbourhoods.
 */
public final class Lifted {
  private Lifted() {}

  public static DataSet of(DataSet real, int dimensions) {
    Random random = new Random(1);
    Matrix projections = Matrix.zeros(dimensions, real.dimensions());
    for (int i = 0; i < projections.values().length; i++) {
      projections.values()[i] = (float) random.nextGaussian();
    }
    Workload lifted =
        new Workload(
            lift(real.base(), projections),
            lift(real.queries(), projections),
            Similarity.DOT_PRODUCT);
    return new DataSet(real.name() + "-lifted", lifted, List.of());
  }

  private static List<float[]> lift(List<float[]> vectors, Matrix projections) {
    Matrix lifted = Matrix.of(vectors).directions().dots(projections, Workers.SERIAL);
    for (int i = 0; i < lifted.values().length; i++) {
      float projection = lifted.values()[i];
      lifted.values()[i] = projection / (0.5f + Math.abs(projection));
    }
    Matrix unit = lifted.directions();
    return IntStream.range(0, unit.rows()).mapToObj(unit::row).toList();
  }
}
