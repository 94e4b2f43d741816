package io.github.qalpha.codec.search;

import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/** All that an {@link IndexQuery} asks for, but its vector; its methods explain the parts. */
record KnnRequest(
    String field,
    int k,
    @Nullable Query filter,
    @Nullable KnnSearchStrategy strategy,
    int candidates,
    boolean exactScores,
    boolean otherFormats,
    @Nullable IOFunction<LeafReaderContext, @Nullable BitSet> parents,
    float minScore,
    @Nullable QueryTimeout timeout,
    SearchMonitor monitor) {
  /** Elasticsearch's default for {@code num_candidates}, over k. */
  private static final double USUAL_CANDIDATES = 1.5;

  /** How many times the usual candidates are asked for. */
  double widening() {
    return candidates / Math.ceil(USUAL_CANDIDATES * k);
  }

  boolean timedOut() {
    return timeout != null && timeout.shouldExit();
  }

  static KnnRequest of(
      String field, int k, @Nullable Query filter, @Nullable KnnSearchStrategy strategy) {
    return new KnnRequest(
        field,
        k,
        filter,
        strategy,
        k,
        false,
        true,
        null,
        Float.NEGATIVE_INFINITY,
        null,
        SearchMonitor.NONE);
  }

  KnnRequest withScope(
      int newCandidates,
      boolean newExactScores,
      boolean newOtherFormats,
      @Nullable IOFunction<LeafReaderContext, @Nullable BitSet> newParents) {
    return new KnnRequest(
        field,
        k,
        filter,
        strategy,
        newCandidates,
        newExactScores,
        newOtherFormats,
        newParents,
        minScore,
        timeout,
        monitor);
  }

  KnnRequest withMinScore(float newMinScore) {
    return new KnnRequest(
        field,
        k,
        filter,
        strategy,
        candidates,
        exactScores,
        otherFormats,
        parents,
        newMinScore,
        timeout,
        monitor);
  }

  KnnRequest watchedBy(@Nullable QueryTimeout newTimeout, SearchMonitor newMonitor) {
    return new KnnRequest(
        field,
        k,
        filter,
        strategy,
        candidates,
        exactScores,
        otherFormats,
        parents,
        minScore,
        newTimeout,
        newMonitor);
  }
}
