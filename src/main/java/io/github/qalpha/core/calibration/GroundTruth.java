package io.github.qalpha.core.calibration;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Shortlist;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.Tuning;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the exact neighbours of some of a segment's own vectors, as the segment streams past. */
public final class GroundTruth {
  private static final int BLOCK = 512;

  private final int[] ownNumbers;
  private final FloatTiles queries;
  private final float normFactor;
  private final Shortlist[] best;
  private final float[] thresholds;

  /** Takes the numbers of the queries among the vectors. */
  public GroundTruth(VectorSource vectors, int[] numbers, Centering centering, Tuning tuning) {
    Matrix prepared = Matrix.zeros(numbers.length, vectors.dimensions());
    for (int row = 0; row < numbers.length; row++) {
      prepared.setRow(row, centering.query(vectors.vector(numbers[row])));
    }
    // Hiding more than half of a segment would say nothing about any search.
    int deepest =
        tuning.hiddenDepths().stream()
            .filter(hidden -> hidden <= vectors.size() / 2)
            .reduce(0, Math::max);
    this.ownNumbers = numbers;
    this.queries = prepared.tiles();
    this.normFactor = centering.metric() == Metric.INNER_PRODUCT ? 0 : -0.5f;
    this.best = new Shortlist[numbers.length];
    this.thresholds = new float[numbers.length];
    Arrays.setAll(best, query -> new Shortlist(deepest + Calibration.K));
    Arrays.fill(thresholds, Float.NEGATIVE_INFINITY);
  }

  /** Considers centered vectors whose numbers run from {@code first}. */
  public void add(Matrix batch, int first, Workers workers) {
    for (int from = 0; from < batch.rows() && best.length > 0; from += BLOCK) {
      Matrix block = batch.rows(from, Math.min(batch.rows(), from + BLOCK));
      Matrix dots = block.dots(queries, queries.paddedCount(), workers);
      for (int row = 0; row < block.rows(); row++) {
        float normTerm = normFactor * block.squaredNorm(row);
        consider(first + from + row, normTerm, dots.values(), dots.start(row));
      }
    }
  }

  private void consider(int number, float normTerm, float[] dots, int start) {
    for (int query = 0; query < thresholds.length; query++) {
      float score = dots[start + query] + normTerm;
      if (score > thresholds[query] && number != ownNumbers[query]) {
        best[query].add(number, score);
        thresholds[query] = best[query].threshold();
      }
    }
  }

  public List<Calibrator.Query> queries() {
    return IntStream.range(0, best.length)
        .mapToObj(query -> new Calibrator.Query(ownNumbers[query], best[query].indexes()))
        .toList();
  }
}
