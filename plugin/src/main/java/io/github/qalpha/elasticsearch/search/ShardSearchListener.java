package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.QalphaSearchStrategy;
import java.util.Optional;
import org.elasticsearch.index.query.ParsedQuery;
import org.elasticsearch.index.query.QueryBuilder;
import org.elasticsearch.index.query.SearchExecutionContext;
import org.elasticsearch.index.shard.IndexShard;
import org.elasticsearch.index.shard.SearchOperationListener;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.elasticsearch.search.internal.ReaderContext;
import org.elasticsearch.search.internal.SearchContext;
import org.jspecify.annotations.Nullable;

/**
 * Replaces a request's kNN searches before each phase that may run them. If it throws,
 * Elasticsearch logs that and runs the request as it came.
 */
public final class ShardSearchListener implements SearchOperationListener {
  private static final String SCROLL_STRATEGY = "qalpha.strategy";

  /** Each page searches again, and must do so as the first did. */
  @Override
  public void onNewScrollContext(ReaderContext scroll) {
    scroll.putInContext(SCROLL_STRATEGY, RecallOverride.strategyOf(scroll.indexShard()));
  }

  @Override
  public void onPreDfsPhase(SearchContext context) {
    SearchSourceBuilder source = context.request().source();
    if (source != null && !source.knnSearch().isEmpty()) {
      SectionStandIn.install(context.request(), scope(context, RandomPlacement.peers(context)));
    }
    replaceQueries(context);
  }

  @Override
  public void onDfsPhase(SearchContext context, long tookInNanos) {
    SectionStandIn.remove(context.request());
  }

  @Override
  public void onFailedDfsPhase(SearchContext context) {
    SectionStandIn.remove(context.request());
  }

  /** The DFS phase announces a query phase too, when its queries are already replaced. */
  @Override
  public void onPreQueryPhase(SearchContext context) {
    if (context.dfsResult() == null) {
      replaceQueries(context);
    }
  }

  /** Names and explanations come from running a query again, which must find the same hits. */
  @Override
  public void onPreFetchPhase(SearchContext context) {
    if (context.queryResult() == null) {
      replaceQueries(context);
    }
  }

  private void replaceQueries(SearchContext context) {
    SearchSourceBuilder source = context.request().source();
    if (source == null) {
      return;
    }
    parseReplaced(source.postFilter(), context.parsedPostFilter(), context)
        .ifPresent(context::parsedPostFilter);
    // Preprocessing adds the index's boost, and the filters of aliases, slices and nesting.
    parseReplaced(source.query(), context.parsedQuery(), context)
        .ifPresent(query -> context.parsedQuery(query).preProcess());
  }

  /** A {@code knn} query owes k hits from each shard, which pages and aggregations can reach. */
  private Optional<ParsedQuery> parseReplaced(
      @Nullable QueryBuilder query, @Nullable ParsedQuery parsed, SearchContext context) {
    SearchExecutionContext shard = context.getSearchExecutionContext();
    if (query == null || parsed == null || !KnnDetector.mayHaveKnn(parsed.query(), shard)) {
      return Optional.empty();
    }
    return new KnnReplacer(shard.getWriteableRegistry(), scope(context, 1))
        .query(query)
        .map(replaced -> parseAgain(replaced, shard));
  }

  /** The first parse was charged to the request breaker, and the second takes its place. */
  private static ParsedQuery parseAgain(QueryBuilder query, SearchExecutionContext shard) {
    long charged = shard.getQueryConstructionMemoryUsed();
    shard.releaseQueryConstructionMemory();
    ParsedQuery parsed = shard.toQuery(query);
    shard.addCircuitBreakerMemory(
        Math.max(0, charged - shard.getQueryConstructionMemoryUsed()), "query");
    return parsed;
  }

  private static ShardSearchScope scope(SearchContext context, int peers) {
    IndexShard shard = context.indexShard();
    QalphaSearchStrategy ofScroll = context.readerContext().getFromContext(SCROLL_STRATEGY);
    return new ShardSearchScope(
        shard,
        ofScroll != null ? ofScroll : RecallOverride.strategyOf(shard),
        context.getSearchExecutionContext().getCircuitBreaker(),
        peers);
  }
}
