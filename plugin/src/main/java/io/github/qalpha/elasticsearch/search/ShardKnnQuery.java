package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.search.IndexQuery;
import java.io.IOException;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.TopDocs;
import org.elasticsearch.search.internal.ContextIndexSearcher;
import org.elasticsearch.search.profile.query.QueryProfiler;
import org.elasticsearch.search.vectors.KnnScoreDocQuery;
import org.elasticsearch.search.vectors.QueryProfilerProvider;
import org.jspecify.annotations.Nullable;

/** One search of a whole shard, under Elasticsearch's timeouts, cancellation and profiling. */
final class ShardKnnQuery extends Query implements QueryProfilerProvider {
  private final IndexQuery search;
  private long vectorsScored;

  ShardKnnQuery(IndexQuery search) {
    this.search = search;
  }

  @Override
  public Query rewrite(IndexSearcher searcher) throws IOException {
    TopDocs hits = interruptible(searcher).search(searcher);
    vectorsScored = hits.totalHits.value();
    return new KnnScoreDocQuery(hits.scoreDocs, searcher.getIndexReader());
  }

  /** Elasticsearch ends a search by throwing, whether it timed out or was cancelled. */
  private IndexQuery interruptible(IndexSearcher searcher) {
    if (!(searcher instanceof ContextIndexSearcher shard)) {
      return search;
    }
    return search.withTimeout(
        () -> {
          shard.checkCancelled();
          return false;
        });
  }

  @Override
  public void profile(QueryProfiler profiler) {
    profiler.addVectorOpsCount(vectorsScored);
  }

  @Override
  public void visit(QueryVisitor visitor) {
    search.visit(visitor);
  }

  @Override
  public String toString(String defaultField) {
    return search.toString(defaultField);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ShardKnnQuery that && search.equals(that.search);
  }

  @Override
  public int hashCode() {
    return search.hashCode();
  }
}
