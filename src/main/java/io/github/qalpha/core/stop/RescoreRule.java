package io.github.qalpha.core.stop;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * How many more candidates to rescore. The errors of those rescored so far give each of the others
 * a chance of being a result. It is rescored if that exceeds the share of results that a search may
 * lose. Options can fix the number instead.
 */
public final class RescoreRule {
  /** Stored norms and byte tables only nearly give the order of the decoded vectors. */
  private static final double DECODED_OVERSAMPLE = 1.3;

  private final List<Segment> segments;
  private final Tuning tuning;
  private final int k;
  private final boolean adaptive;
  private final double loss;
  private final double usualDepth;
  private final CodeErrors errors = new CodeErrors();
  private double codingErrors;
  private int rescored;
  private int expected;

  // The last run of candidates with one segment and one estimate, which are likely to be copies.
  private int runSegment = -1;
  private double runEstimate;
  private double runBest;
  private int runRepeats;

  /**
   * What the rule needs of a segment.
   *
   * @param codingError the mean squared error of its codes, in the user's units
   */
  public record Segment(SearchParameters parameters, Calibration calibration, double codingError) {}

  /** The candidates that have not been rescored, by falling estimate. */
  public interface Waiting {
    int size();

    double estimate(int candidate);

    /** Its segment's place among the rule's. */
    int segment(int candidate);

    /** Whether only the best child of each parent is a result. */
    default boolean byParent() {
      return false;
    }

    /** What the candidate's likely score must exceed to be its parent's best, or minus infinity. */
    default double bestSibling(int candidate, DoubleUnaryOperator exactFor) {
      return Double.NEGATIVE_INFINITY;
    }

    /** Removes a candidate for good. */
    void passOver(int candidate);
  }

  public RescoreRule(List<Segment> segments, int k, Tuning tuning) {
    this.segments = segments;
    this.tuning = tuning;
    this.k = k;
    double recall = 0;
    int depthForTen = 0;
    for (Segment segment : segments) {
      depthForTen = Math.max(depthForTen, segment.calibration().depth());
      SearchParameters asked = segment.parameters();
      recall = asked.rescoresToRecall() ? Math.max(recall, asked.recall()) : recall;
    }
    this.adaptive = recall > 0;
    this.usualDepth = depthForTen * Math.max(1, k / (double) Calibration.K);
    this.loss = tuning.rescoringLoss(recall);
  }

  /** The deviations that a normal variable exceeds with a small chance, nearly. */
  static double normalQuantile(double chance) {
    return Math.sqrt(-2 * Math.log(chance)) - 0.7;
  }

  /** The candidates to keep at first. */
  public long capacity() {
    long least = leastDepth(k);
    return adaptive
        ? (long) (tuning.shortlistFactor() * Math.max(usualDepth, (double) least))
        : least;
  }

  /**
   * The size of the next batch, which may exceed the candidates that are waiting; 0 to stop.
   *
   * @param minCompetitive the similarity that a result must exceed, or minus infinity
   * @param competitive the vectors above it, which may be more than k: children of one parent, or
   *     all that pass a threshold
   */
  public long nextBatch(Waiting waiting, double minCompetitive, int competitive) {
    if (rescored == 0) {
      expected = expected(waiting, minCompetitive);
    }
    long owed = leastDepth(adaptive ? expected : Math.max(k, competitive)) - rescored;
    // The errors seen so far say little about many times as many candidates.
    long most = Math.max(rescored, k + (long) tuning.errorSamples());
    if (owed > 0) {
      return Math.min(owed, most);
    } else if (minCompetitive == Double.NEGATIVE_INFINITY && !(adaptive && waiting.byParent())) {
      return most;
    } else if (!adaptive) {
      return 0;
    } else if (errors.count() < tuning.errorSamples()) {
      return tuning.errorSamples();
    }
    return Math.min(most, doubtful(waiting, minCompetitive, most));
  }

  /** The results that the estimates promise: fewer than k, if a threshold is known beforehand. */
  private int expected(Waiting waiting, double minCompetitive) {
    int above = 0;
    while (above < Math.min(k, waiting.size()) && waiting.estimate(above) > minCompetitive) {
      above++;
    }
    return above == waiting.size() ? k : above;
  }

  private long leastDepth(int results) {
    double depth = 0;
    for (Segment segment : segments) {
      SearchParameters asked = segment.parameters();
      if (asked.oversample() > 0) {
        depth = Math.max(depth, Math.ceil(results * asked.oversample()));
      } else if (asked.fromCodes()) {
        depth = Math.max(depth, Math.max(DECODED_OVERSAMPLE * results, Calibration.K));
      } else {
        depth = Math.max(depth, (double) results + tuning.errorSamples());
      }
    }
    return (long) depth;
  }

  /**
   * Counts the candidates that are in doubt, and one more if no other is known. It passes over
   * those between them, so that one segment's poor codes do not make the others read.
   */
  private int doubtful(Waiting waiting, double minCompetitive, long most) {
    CodeErrors.Line line = errors.line(tuning.slopeDeviation());
    double[] allowances = new double[segments.size()];
    double widest = 0;
    double deviations = normalQuantile(loss);
    for (int s = 0; s < allowances.length; s++) {
      Segment segment = segments.get(s);
      // Its codes may be coarser than those seen so far.
      double coarseness = codingErrors > 0 ? segment.codingError() * rescored / codingErrors : 1;
      double deviation =
          line.deviation()
              * Math.sqrt(Math.max(1, coarseness))
              * segment.calibration().errorScale();
      allowances[s] =
          segment.parameters().rescoresToRecall()
              ? deviations * deviation
              : Double.NEGATIVE_INFINITY;
      widest = Math.max(widest, allowances[s]);
    }
    int count = 0;
    while (count < Math.min(most, waiting.size())) {
      double likely = line.exactFor(waiting.estimate(count));
      if (minCompetitive - likely >= widest) {
        break;
      } else if (Math.max(minCompetitive, waiting.bestSibling(count, line::exactFor)) - likely
          < allowances[waiting.segment(count)]) {
        count++;
      } else {
        waiting.passOver(count);
      }
    }
    return count == waiting.size() ? count + 1 : count;
  }

  /** Learns from a rescored candidate. Candidates come in their order. */
  public void observe(int segment, double estimate, double exact) {
    rescored++;
    codingErrors += segments.get(segment).codingError();
    if (segment != runSegment || estimate != runEstimate || exact > runBest) {
      runSegment = segment;
      runEstimate = estimate;
      runBest = exact;
      runRepeats = 0;
    } else if (exact == runBest) {
      // A copy says nothing new about the errors.
      runRepeats++;
      return;
    }
    errors.add(estimate, exact);
  }

  /**
   * Whether a candidate is one more copy of vectors that fell short. A list holds each distinct
   * vector before any second copy, so a run that repeats itself has nothing new to come.
   */
  public boolean isNeedlessCopy(int segment, double estimate, double minCompetitive) {
    return runRepeats >= tuning.errorSamples()
        && segment == runSegment
        && estimate == runEstimate
        && runBest <= minCompetitive;
  }
}
