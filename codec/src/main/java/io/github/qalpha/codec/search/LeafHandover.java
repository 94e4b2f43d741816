package io.github.qalpha.codec.search;

import io.github.qalpha.core.stop.SearchParameters;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * Asks a segment to hand over its search instead of running it. It travels as a strategy through
 * {@code searchNearestVectors}, so that readers which hide documents or fields still have their
 * say.
 */
public final class LeafHandover extends KnnSearchStrategy {
  private final KnnRequest request;

  private @Nullable FieldSearch search;

  LeafHandover(KnnRequest request) {
    this.request = request;
  }

  /** The strategy that the query was given. */
  public @Nullable KnnSearchStrategy original() {
    return request.strategy();
  }

  SearchParameters adjusted(SearchParameters parameters) {
    return (request.exactScores() ? parameters.scoredFromCodes(false) : parameters)
        .widened(request.widening());
  }

  void accept(FieldSearch handedOver) {
    search = handedOver;
  }

  /** Null if the segment had no codes to search. */
  @Nullable FieldSearch search() {
    return search;
  }

  @Override
  public void nextVectorsBlock() {}

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }
}
