package io.github.qalpha.core.stop;

import java.util.List;

/**
 * The hand-set numbers of the search and of its calibration.
 *
 * @param workExponent a list's gap is multiplied by this power of the share scanned, since each
 *     list adds less than the last
 * @param hiddenDepths calibration hides so many of a query's nearest documents, in turn, to see how
 *     far a search must go for a large k, a filter or a query unlike the documents
 * @param recentPool the best estimates, over k, whose arrivals are watched. The k best alone are
 *     too few to show a trend
 * @param recentShare probing goes on while this last share of the scan still brings more of those
 *     than a search may miss, since a filter or a query unlike the documents can make the order of
 *     the lists say little
 * @param probingShare the share of the neighbours that a search may miss which probing may lose
 * @param filteredProbingShare the same under a narrow filter. That hides what makes documents easy
 *     queries, their near-duplicates, so less is kept back for real ones
 * @param rescoringShare the same for rescoring, where a little more work finds much. The rest is
 *     for real queries, which are harder than documents
 * @param errorSamples distinct candidates that must be rescored before their errors are trusted
 * @param slopeDeviation how far from one the slope of exact scores over estimates is thought to be,
 *     before any evidence
 * @param shortlistFactor candidates kept, over those that the usual query rescores, so that few
 *     queries have to scan twice
 */
public record Tuning(
    float workExponent,
    List<Integer> hiddenDepths,
    int recentPool,
    double recentShare,
    double probingShare,
    double filteredProbingShare,
    double rescoringShare,
    int errorSamples,
    double slopeDeviation,
    int shortlistFactor) {
  public static final Tuning DEFAULT =
      new Tuning(0.25f, List.of(0, 10, 100, 1000), 3, 0.3, 0.35, 0.7, 0.1, 8, 0.25, 6);

  /**
   * The share of the neighbours that probing may lose.
   *
   * @param accepted the share of the vectors that pass the filter
   */
  public double probingLoss(double recall, double accepted) {
    return (accepted * probingShare + (1 - accepted) * filteredProbingShare) * (1 - recall);
  }

  /** The share of the neighbours that rescoring may lose. */
  public double rescoringLoss(double recall) {
    return rescoringShare * (1 - recall);
  }
}
