package io.github.qalpha.core.stop;

import java.util.List;

/**
 * The hand-set numbers of the search and of its calibration. {@code bench/run ablation} takes each
 * out in turn.
 *
 * @param workExponent a list's gap is multiplied by this power of the share scanned, since each
 *     list adds less than the last
 * @param hiddenDepths calibration hides so many of a query's nearest documents, in turn, to see how
 *     far a search must go for a large k, a filter or a query unlike the documents
 * @param recentShare probing goes on while this last share of the scan still brings results, since
 *     a filter or a query unlike the documents can make the order of the lists say little
 * @param lossShare the share of the neighbours that a search may miss which probing may lose, and
 *     rescoring again. The rest is for real queries, which are harder than documents
 * @param errorSamples distinct candidates that must be rescored before their errors are trusted
 * @param slopeDeviation how far from one the slope of exact scores over estimates is thought to be,
 *     before any evidence
 * @param shortlistFactor candidates kept, over those that the usual query rescores, so that few
 *     queries have to scan twice
 */
public record Tuning(
    double workExponent,
    List<Integer> hiddenDepths,
    double recentShare,
    double lossShare,
    int errorSamples,
    double slopeDeviation,
    int shortlistFactor) {
  public static final Tuning DEFAULT =
      new Tuning(0.125, List.of(0, 10, 100, 1000), 0.3, 0.4, 8, 0.25, 4);

  /** The share of the neighbours that probing may lose, and rescoring again. */
  public double loss(double recall) {
    return lossShare * (1 - recall);
  }
}
