package io.github.qalpha.core.search;

import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.quantizer.Quantizer;

/**
 * How much one search does.
 *
 * @param k results wanted
 * @param probes the least lists to visit
 * @param budget the least records to visit: the paper's T
 * @param reach the calibrated records to visit for ten results, each list's times its {@link
 *     CodeScan#remoteness}
 * @param depth candidates to score again
 * @param prune first atoms whose records are scanned in each list: the paper's W'c
 * @param layers leading layers of a residual code that count
 */
public record Effort(
    int k,
    int probes,
    int budget,
    int reach,
    int depth,
    Rescoring rescoring,
    int prune,
    int layers) {
  private static final double DEFAULT_RECALL = 0.95;
  private static final int ALL = Integer.MAX_VALUE;
  private static final double TYPICAL_REMOTENESS = 2.5;

  /** How candidates get their final scores. */
  public enum Rescoring {
    /** Exactly, and deeper than {@code depth} while that still finds better ones. */
    ADAPTIVE,
    /** Exactly, to the depth that was asked for. */
    FIXED,
    /** From the decoded vectors. */
    OFF
  }

  /** Takes what a query's options say, then what the segment's say, then the calibration. */
  public static Effort of(int k, Options query, Options segment, Calibration calibration) {
    boolean recallGiven = query.has(Key.RECALL);
    double recall =
        (recallGiven ? query : segment)
            .get(Key.RECALL)
            .map(Double::parseDouble)
            .orElse(DEFAULT_RECALL);
    double growth = growth(k);
    int probes = 0;
    int budget = 0;
    int reach = 0;
    if (query.has(Key.PROBES) || query.has(Key.T)) {
      probes = query.integer(Key.PROBES, 0);
      budget = query.integer(Key.T, 0);
    } else if (!recallGiven && (segment.has(Key.PROBES) || segment.has(Key.T))) {
      probes = (int) (segment.integer(Key.PROBES, 0) * growth);
      budget = segment.integer(Key.T, 0);
    } else {
      budget = (int) (8.0 * k * growth);
      reach = calibration.reach(recall);
    }
    boolean segmentDecides =
        !query.has(Key.RESCORE) && (!recallGiven || segment.is(Key.RESCORE, "off"));
    Options asked = segmentDecides ? segment : query;
    Rescoring rescoring =
        asked.is(Key.RESCORE, "off")
            ? Rescoring.OFF
            : asked.has(Key.RESCORE) ? Rescoring.FIXED : Rescoring.ADAPTIVE;
    double depth =
        switch (rescoring) {
          // Stored norms and byte tables only nearly give the order of the decoded vectors.
          case OFF -> 2.0 * k + 10;
          case FIXED -> Math.ceil(k * Double.parseDouble(asked.get(Key.RESCORE).orElseThrow()));
          case ADAPTIVE -> k + Math.max(8, calibration.depth(recall) - Calibration.K) * growth;
        };
    return new Effort(
        k,
        probes,
        budget,
        reach,
        (int) depth,
        rescoring,
        query.integer(Key.PRUNE, segment.integer(Key.PRUNE, ALL)),
        query.integer(Key.LAYERS, segment.integer(Key.LAYERS, ALL)));
  }

  /**
   * The work for {@code k} results, over that for ten. It starts slowly, since Lucene asks each
   * segment of an index for up to 35 results when ten are wanted in all.
   */
  private static double growth(int k) {
    return Math.pow((Math.max(k, Calibration.K) + 40.0) / (Calibration.K + 40), 0.9);
  }

  /** The records that a query should visit, once it has come to lists so remote. */
  double records(double remoteness) {
    return Math.max(budget, reach / remoteness * growth(k));
  }

  /** About how many records a scan visits in lists of this size. */
  public double expectedRecords(double listSize) {
    return Math.max(records(TYPICAL_REMOTENESS), probes * listSize);
  }

  /** The records to visit when only a share passes a filter, over those when all do. */
  public static double widening(double share) {
    return Math.pow(Math.min(1, share), -0.4);
  }

  /** The layers that count in a code of this quantizer. */
  public int layersOf(Quantizer quantizer) {
    return quantizer.residual() ? Math.min(layers, quantizer.m()) : quantizer.m();
  }

  /** A scan for ten results, with no pruning. */
  static Effort reaching(int reach, int layers) {
    return new Effort(1, 0, 0, reach, 1, Rescoring.FIXED, ALL, layers);
  }
}
