package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.util.List;
import java.util.Optional;
import org.elasticsearch.index.query.ParsedQuery;
import org.elasticsearch.index.query.QueryBuilder;
import org.elasticsearch.index.shard.IndexShard;
import org.elasticsearch.index.shard.SearchOperationListener;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.elasticsearch.search.internal.SearchContext;
import org.elasticsearch.search.vectors.KnnSearchBuilder;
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
      KnnReplacer replacer = replacer(context);
      List<KnnSearchBuilder> sections = source.knnSearch().stream().map(replacer::section).toList();
      // Shards on the coordinating node share one source.
      context.request().source(source.shallowCopy().knnSearch(sections));
    }
    replaceQueries(context);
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
    return replacer(context).query(query).map(context.getSearchExecutionContext()::toQuery);
  }

  private KnnReplacer replacer(SearchContext context) {
    IndexShard shard = context.indexShard();
    QalphaSearchStrategy strategy =
        RecallOverride.applyTo(
            shard.indexSettings().getValue(QalphaSettings.SEARCH_OPTIONS),
            shard.getThreadPool().getThreadContext());
    return new KnnReplacer(context.getSearchExecutionContext().getWriteableRegistry(), strategy);
  }
}
