package io.github.qalpha.bench.data;

import io.github.qalpha.harness.ExactNeighbours;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.output.Progress;
import java.util.AbstractList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.apache.lucene.util.VectorUtil;

/**
 * A real set grown to any size, computed on demand. Its own rows come first; each later one is a
 * row plus Gaussian noise half as long as the step from a query to its nearest row.
 */
public final class Perturbed extends AbstractList<float[]> {
  private final List<float[]> real;
  private final int size;
  private final float deviation;
  private final float[] noise = new float[1 << 20];

  public Perturbed(DataSet data, int size) {
    this.real = data.base();
    this.size = size;
    List<int[]> nearest =
        ExactNeighbours.find(data.workload(), 1, RowFilter.NONE, Progress.SILENT).rows();
    double squares = 0;
    for (int q = 0; q < data.queries().size(); q++) {
      squares += VectorUtil.squareDistance(data.queries().get(q), real.get(nearest.get(q)[0]));
    }
    this.deviation = (float) Math.sqrt(squares / data.queries().size() / data.dimensions()) / 2;
    Random random = new Random(1);
    for (int i = 0; i < noise.length; i++) {
      noise[i] = (float) random.nextGaussian();
    }
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public float[] get(int row) {
    float[] vector = real.get(row % real.size());
    if (row >= real.size()) {
      // A stretch of stored noise: drawing it afresh would cost more than indexing does.
      int start = new SplittableRandom(row).nextInt(noise.length - vector.length);
      for (int d = 0; d < vector.length; d++) {
        vector[d] += deviation * noise[start + d];
      }
    }
    return vector;
  }
}
