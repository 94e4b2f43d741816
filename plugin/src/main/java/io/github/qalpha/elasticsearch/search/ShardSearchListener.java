package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.elasticsearch.engine.QalphaEngine;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.util.Optional;
import org.elasticsearch.index.query.ParsedQuery;
import org.elasticsearch.index.query.QueryBuilder;
import org.elasticsearch.index.query.SearchExecutionContext;
import org.elasticsearch.index.shard.IndexShard;
import org.elasticsearch.index.shard.SearchOperationListener;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.elasticsearch.search.internal.SearchContext;
import org.jspecify.annotations.Nullable;

/**
 * Replaces a request's kNN searches before each phase that may run them. If it throws,
 * Elasticsearch logs that and runs the request as it came.
 */
public final class ShardSearchListener implements SearchOperationListener {
  @Override
  public void onPreDfsPhase(SearchContext context) {
    SearchSourceBuilder source = context.request().source();
    if (source != null && !source.knnSearch().isEmpty()) {
      SectionStandIn.install(context.request(), scope(context));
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
    parseReplaced(source.postFilter(), context).ifPresent(context::parsedPostFilter);
    // Preprocessing adds the index's boost, and the filters of aliases, slices and nesting.
    parseReplaced(source.query(), context)
        .ifPresent(query -> context.parsedQuery(query).preProcess());
  }

  private Optional<ParsedQuery> parseReplaced(@Nullable QueryBuilder query, SearchContext context) {
    if (query == null) {
      return Optional.empty();
    }
    SearchExecutionContext shard = context.getSearchExecutionContext();
    return new KnnReplacer(shard.getWriteableRegistry(), scope(context))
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

  private static ShardSearchScope scope(SearchContext context) {
    IndexShard shard = context.indexShard();
    return new ShardSearchScope(
        RecallOverride.applyTo(
            shard.indexSettings().getValue(QalphaSettings.SEARCH_OPTIONS),
            shard.getThreadPool().getThreadContext()),
        context.getSearchExecutionContext().getCircuitBreaker(),
        field -> QalphaEngine.countersOf(shard, field));
  }
}
