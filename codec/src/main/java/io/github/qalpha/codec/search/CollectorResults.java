package io.github.qalpha.codec.search;

import io.github.qalpha.core.search.Results;
import org.apache.lucene.search.KnnCollector;

/** The results of one segment, in whichever collector a stock query brings. */
final class CollectorResults implements Results, HitSink {
  private final KnnCollector collector;
  private final Closeness closeness;

  /**
   * Lucene's collector for a threshold keeps that to itself. Its bar starts at the lowest float and
   * trails each miss, so the best miss stands in for it.
   */
  private final boolean hidesItsBar;

  private float bestMiss = Float.NEGATIVE_INFINITY;

  CollectorResults(KnnCollector collector, Closeness closeness) {
    this.collector = collector;
    this.closeness = closeness;
    this.hidesItsBar = collector.minCompetitiveSimilarity() == -Float.MAX_VALUE;
  }

  @Override
  public int k() {
    return collector.k();
  }

  @Override
  public void collect(int document, float score) {
    collector.incVisitedCount(1);
    if (collector.collect(document, score) && hidesItsBar) {
      bestMiss = Math.max(bestMiss, score);
    }
  }

  @Override
  public double bar() {
    return closeness.ofBar(hidesItsBar ? bestMiss : collector.minCompetitiveSimilarity());
  }

  @Override
  public long room() {
    return collector.visitLimit() - collector.visitedCount();
  }

  @Override
  public boolean timedOut() {
    return collector.earlyTerminated();
  }
}
