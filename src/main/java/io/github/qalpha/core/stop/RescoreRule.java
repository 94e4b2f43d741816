package io.github.qalpha.core.stop;
import java.util.List;

/**
 * How many more candidates to rescore. The errors of those rescored so far give each of the others
 * a chance of being a result. A search stops when those chances add up to no more than the results
 * that it may lose. Options can fix the number instead.
 */
public final class RescoreRule {
  /** Stored norms and byte tables only nearly give the order of the decoded vectors. */
  private static final double DECODED_OVERSAMPLE = 1.3;

  private final List<Segment> segments;
  private final Tuning tuning;
  private final int k;
  private final boolean adaptive;
  private final double lostShare;
  private final CodeErrors errors = new CodeErrors();
  private double codingErrors;
  private int rescored;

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
  }

  public RescoreRule(List<Segment> segments, int k, Tuning tuning) {
    this.segments = segments;
    this.tuning = tuning;
    this.k = k;
    double recall = 0;
    for (Segment segment : segments) {
      SearchParameters asked = segment.parameters();
      recall = asked.rescoresToRecall() ? Math.max(recall, asked.recall()) : recall;
    }
    this.adaptive = recall > 0;
    this.lostShare = tuning.rescoringLoss(recall);
  }

  /** The candidates to keep at first. */
  public long capacity() {
    int usual = 0;
    for (Segment segment : segments) {
      usual = Math.max(usual, segment.calibration().depth());
    }
    // Each further result needs fewer candidates than the first ten did.
    double forK = usual * Math.pow(Math.max(1, k / (double) Calibration.K), 0.9);
    long least = leastDepth(k);
    return adaptive ? (long) (tuning.shortlistFactor() * Math.max(forK, least)) : least;
  }

  /** Whether, to go so deep, a search must know more candidates than it kept. */
  public boolean outgrows(long depth, int capacity) {
    // The chances of the dropped ones are not counted, so they must be far behind.
    return (adaptive ? 2 * depth : depth) > capacity;
  }

  /**
   * The size of the next batch, which may exceed the candidates that are waiting; 0 to stop.
   *
   * @param minCompetitive the similarity that a result must exceed, or minus infinity
   * @param competitive the vectors above it, which may be more than k: children of one parent, or
   *     all that pass a threshold
   */
  public long nextBatch(Waiting waiting, double minCompetitive, int competitive) {
    int results = Math.max(k, competitive);
    long owed = leastDepth(adaptive ? k : results) - rescored;
    // The errors seen so far say little about many times as many candidates.
    long most = Math.max(rescored, k + (long) tuning.errorSamples());
    if (owed > 0) {
      return Math.min(owed, most);
    } else if (minCompetitive == Double.NEGATIVE_INFINITY) {
      return most;
    } else if (!adaptive) {
      return 0;
    } else if (errors.count() < tuning.errorSamples()) {
      return tuning.errorSamples();
    }
    return Math.min(most, doubtful(waiting, minCompetitive, lostShare * results));
  }

  private long leastDepth(int results) {
    double depth = 0;
    for (Segment segment : segments) {
      SearchParameters asked = segment.parameters();
      if (asked.oversample() > 0) {
        depth = Math.max(depth, Math.ceil(results * asked.oversample()));
      } else if (asked.fromCodes()) {
        depth = Math.max(depth, Math.max(DECODED_OVERSAMPLE * results, Calibration.K));
      } else if (segment.calibration().probing() instanceof Format1Budgets old) {
        depth = Math.max(depth, old.depth(asked.recall(), results));
      } else {
        depth = Math.max(depth, (double) results + tuning.errorSamples());
      }
    }
    return (long) depth;
  }

  /** The fewest candidates after which the chances of the rest add up to at most {@code loss}. */
  private int doubtful(Waiting waiting, double minCompetitive, double loss) {
    CodeErrors.Line line = errors.line(tuning.slopeDeviation());
    double[] deviations = new double[segments.size()];
    for (int s = 0; s < deviations.length; s++) {
      // A segment's codes may be coarser than those seen so far.
      double coarseness = codingErrors > 0 ? segments.get(s).codingError() * rescored / codingErrors : 1;
      deviations[s] =
          line.deviation()
              * Math.sqrt(Math.max(1, coarseness))
              * segments.get(s).calibration().errorScale();
    }
    double chances = 0;
    for (int candidate = waiting.size() - 1; candidate >= 0; candidate--) {
      int s = waiting.segment(candidate);
      if (segments.get(s).parameters().rescoresToRecall()) {
        double shortfall = minCompetitive - line.exactFor(waiting.estimate(candidate));
        chances += NormalTail.beyond(shortfall / deviations[s]);
        if (chances > loss) {
          return candidate + 1;
        }
      }
    }
    return 0;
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
