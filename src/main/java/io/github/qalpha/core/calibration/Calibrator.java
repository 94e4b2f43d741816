package io.github.qalpha.core.calibration;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.SafeDot;
import io.github.qalpha.core.math.StoredBytes;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.SlotMap;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.GapCurves;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Measures a segment's {@link Calibration} by searching it for vectors that training left out.
 *
 * @param vectors the raw vector of an ordinal, valid until the next call
 */
public record Calibrator(
    CodeIndex index,
    StoredBytes store,
    SlotMap slots,
    IntFunction<float[]> vectors,
    List<Query> queries,
    Tuning tuning,
    Workers workers) {
  /** Searches that fall this far short of the default recall give way to an exact scan. */
  private static final double HOPELESS_SHORTFALL = 0.1;

  /** So do those that read half of the segment, and more than this. */
  private static final int HOPELESS_READS = 500;

  /** Each about doubles what the last added, up to where a search reads all that it scanned. */
  private static final float[] ERROR_SCALES = {1, 1.1f, 1.25f, 1.5f, 2, 3, 5, 10, 100};

  /**
   * A vector of the segment, used as a query.
   *
   * @param neighbours the ordinals of the nearest other vectors, nearest first
   */
  public record Query(int ordinal, int[] neighbours) {
    /** The ground truth if so many of the nearest are hidden; none if it is not known. */
    int[] neighboursAfter(int hidden) {
      int end = Math.min(neighbours.length, hidden + Calibration.K);
      return Arrays.copyOfRange(neighbours, Math.min(hidden, end), end);
    }
  }

  /** A calibration, and the recall that it gives with the segment's options. */
  public record Outcome(Calibration calibration, float recall) {}

  /** Means over the queries. {@code lostInRescoring} is less its standard error. */
  private record Trial(double recall, double lostInRescoring, double reads) {}

  /**
   * Calibrates.
   *
   * @param longest see {@link Calibration#longest}
   * @param parameters what the segment's options ask for
   */
  public Outcome calibrate(float longest, SearchParameters parameters) throws IOException {

    SearchParameters usual = SearchParameters.DEFAULT;
    GapCurves gaps = new GapSampler(this, longest).curves();
    int tooManyReads = Math.max(HOPELESS_READS, index.vectors() / 2);
    for (int step = 0; ; step++) {
      float errorScale = ERROR_SCALES[step];
      Trial trial = trial(reads -> new Calibration(gaps, errorScale, reads, longest, false), usual);
      int depth = (int) trial.reads();
      if (trial.lostInRescoring() <= tuning.rescoringLoss(usual.recall())
          || depth > tooManyReads
          || step == ERROR_SCALES.length - 1) {
        boolean hopeless =
            depth > tooManyReads || trial.recall() < usual.recall() - HOPELESS_SHORTFALL;
        Calibration calibration = new Calibration(gaps, errorScale, depth, longest, hopeless);
        if (hopeless && parameters.aimsAtRecall()) {
          return new Outcome(calibration, 1);
        }
        Trial own = parameters.equals(usual) ? trial : trial(reads -> calibration, parameters);
        return new Outcome(calibration, (float) own.recall());
      }
    }
  }

  /**
   * Searches as a user would. Where codes fail that is slow, and a few queries show it.
   *
   * @param atDepth the calibration, given the mean reads so far. A search keeps room for some times
   *     that many candidates
   */
  private Trial trial(IntFunction<Calibration> atDepth, SearchParameters parameters)
      throws IOException {
    long mostReads = Math.max(index.vectors(), (long) HOPELESS_READS * queries.size());
    long reads = 0;
    int asked = 0;
    int answers = 0;
    int found = 0;
    int lost = 0;
    for (; asked < queries.size() && reads < mostReads; asked++) {
      workers.checkAborted();
      Calibration calibration =
          atDepth.apply(asked == 0 ? Calibration.UNMEASURED_DEPTH : (int) (reads / asked));
      TrialSearch search = TrialSearch.run(this, queries.get(asked), calibration, parameters);
      int answersFound = search.answersFound();
      reads += search.reads();
      answers += search.answers();
      found += answersFound;
      lost += Math.max(0, search.answersScanned() - answersFound);
    }
    return answers == 0
        ? new Trial(1, 0, Calibration.UNMEASURED_DEPTH)
        : new Trial(
            found / (double) answers, (lost - Math.sqrt(lost)) / answers, reads / (double) asked);
  }

  /** The ascending slots of a vector's copies. */
  int[] slotsOf(int ordinal) {
    return IntStream.range(0, index.copies())
        .map(copy -> slots.slot(ordinal, copy))
        .sorted()
        .toArray();
  }

  /** The {@link CodedQuery similarity} of a raw vector. */
  double similarity(float[] query, int ordinal) {
    float[] vector = vectors.apply(ordinal);
    Metric metric = index.model().space().metric();
    if (metric == Metric.EUCLIDEAN) {
      float[] difference = query.clone();
      Kernels.BEST.addScaled(-1, vector, 0, difference, 0, difference.length);
      return -SafeDot.of(difference, difference) / 2;
    }
    double squares =
        SafeDot.of(query, query) * (metric == Metric.COSINE ? SafeDot.of(vector, vector) : 1);
    return squares > 0 ? SafeDot.of(query, vector) / Math.sqrt(squares) : 0;
  }
}
