package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.search.IndexQuery;
import io.github.qalpha.elasticsearch.engine.Segments;
import java.io.IOException;
import java.util.Comparator;
import java.util.stream.Stream;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.elasticsearch.search.internal.ContextIndexSearcher;
import org.elasticsearch.search.profile.query.QueryProfiler;
import org.elasticsearch.search.vectors.KnnScoreDocQuery;
import org.elasticsearch.search.vectors.QueryProfilerProvider;
import org.jspecify.annotations.Nullable;

/** One search of a whole shard, under Elasticsearch's timeouts, breakers and profiling. */
final class ShardKnnQuery extends Query implements QueryProfilerProvider {
  private final Query stock;
  private final String field;
  private final int k;
  private final IndexQuery search;
  private final @Nullable Query otherFormats;
  private final ShardSearchScope scope;
  private long vectorsScored;

  /**
   * Stands in for {@code stock}.
   *
   * @param search takes the Qalpha segments
   * @param otherFormats takes the others, if there are any
   */
  ShardKnnQuery(
      Query stock,
      String field,
      int k,
      IndexQuery search,
      @Nullable Query otherFormats,
      ShardSearchScope scope) {
    this.stock = stock;
    this.field = field;
    this.k = k;
    this.search = search;
    this.otherFormats = otherFormats;
    this.scope = scope;
  }

  @Override
  public Query rewrite(IndexSearcher searcher) throws IOException {
    // A highlighter rewrites against an index of one hit's text.
    if (searcher.getIndexReader().leaves().stream()
        .noneMatch(segment -> Segments.isQalpha(segment.reader(), field))) {
      return stock.rewrite(searcher);
    }
    TopDocs hits;
    try (ChargedSearch charged = scope.start(field)) {
      hits = interruptible(searcher).withMonitor(charged).search(searcher, scope.shareOf(k));
    }
    vectorsScored = hits.totalHits.value();
    ScoreDoc[] best = hits.scoreDocs;
    if (otherFormats != null) {
      best =
          Stream.concat(Stream.of(best), Stream.of(searcher.search(otherFormats, k).scoreDocs))
              .sorted(
                  Comparator.<ScoreDoc>comparingDouble(hit -> -hit.score)
                      .thenComparingInt(hit -> hit.doc))
              .limit(k)
              .toArray(ScoreDoc[]::new);
    }
    return new KnnScoreDocQuery(best, searcher.getIndexReader());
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
    if (otherFormats instanceof QueryProfilerProvider others) {
      others.profile(profiler);
    }
  }

  /** Highlighters and limits on clauses go by the classes of Elasticsearch's own queries. */
  @Override
  public void visit(QueryVisitor visitor) {
    stock.visit(visitor);
  }

  @Override
  public String toString(String defaultField) {
    return search.toString(defaultField);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ShardKnnQuery that
        && stock.equals(that.stock)
        && k == that.k
        && scope.peers() == that.scope.peers()
        && scope.strategy().equals(that.scope.strategy());
  }

  @Override
  public int hashCode() {
    return stock.hashCode();
  }
}
