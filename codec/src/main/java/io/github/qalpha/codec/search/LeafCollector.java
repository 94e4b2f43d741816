package io.github.qalpha.codec.search;

import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Takes the hits of a segment that is searched by itself within an {@link IndexQuery}. */
final class LeafCollector implements KnnCollector {
  private final KnnRequest request;
  private final int k;
  private final long visitLimit;
  private final @Nullable KnnSearchStrategy strategy;
  private final @Nullable BitSet parents;
  private final TopHits hits;
  private long visited;

  LeafCollector(
      KnnRequest request,
      int k,
      long visitLimit,
      @Nullable KnnSearchStrategy strategy,
      @Nullable BitSet parents) {
    this.request = request;
    this.k = k;
    this.visitLimit = visitLimit;
    this.strategy = strategy;
    this.parents = parents;
    this.hits = new TopHits(k, Float.NEGATIVE_INFINITY);
  }

  @Override
  public boolean earlyTerminated() {
    return visited >= visitLimit || request.timedOut();
  }

  @Override
  public void incVisitedCount(int count) {
    visited += count;
  }

  @Override
  public long visitedCount() {
    return visited;
  }

  @Override
  public long visitLimit() {
    return visitLimit;
  }

  @Override
  public int k() {
    return k;
  }

  @Override
  public boolean collect(int document, float score) {
    return hits.collect(0, parents, document, score);
  }

  @Override
  public float minCompetitiveSimilarity() {
    return hits.minCompetitive();
  }

  @Override
  public TopDocs topDocs() {
    return new TopDocs(new TotalHits(visited, TotalHits.Relation.EQUAL_TO), hits.drain());
  }

  @Override
  public @Nullable KnnSearchStrategy getSearchStrategy() {
    return strategy;
  }
}
