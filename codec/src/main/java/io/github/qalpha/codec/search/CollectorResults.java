package io.github.qalpha.codec.search;

import io.github.qalpha.core.search.Results;
import org.apache.lucene.search.KnnCollector;

/** The results of one segment, in whichever collector a stock query brings. */
final class CollectorResults implements Results, HitSink {
  private final KnnCollector collector;
  private final ScoreScale scale;

  /**
   * Lucene's collector for a similarity threshold is not public, and cannot be asked for its
   * threshold. It alone starts from the lowest float, and its {@code collect} returns true for a
   * score below the threshold. The best such score stands in for the threshold.
   */
  private final boolean hasThreshold;

  private float bestBelowThreshold = Float.NEGATIVE_INFINITY;

  CollectorResults(KnnCollector collector, ScoreScale scale) {
    this.collector = collector;
    this.scale = scale;
    this.hasThreshold = collector.minCompetitiveSimilarity() == -Float.MAX_VALUE;
  }

  @Override
  public int k() {
    return collector.k();
  }

  @Override
  public void collect(int document, float score) {
    collector.incVisitedCount(1);
    if (collector.collect(document, score) && hasThreshold) {
      bestBelowThreshold = Math.max(bestBelowThreshold, score);
    }
  }

  @Override
  public double minCompetitive() {
    return scale.ofMinCompetitive(
        hasThreshold ? bestBelowThreshold : collector.minCompetitiveSimilarity());
  }

  @Override
  public long remainingVisits() {
    return collector.visitLimit() - collector.visitedCount();
  }

  @Override
  public boolean timedOut() {
    return collector.earlyTerminated();
  }
}
