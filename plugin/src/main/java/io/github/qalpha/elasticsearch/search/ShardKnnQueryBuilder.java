package io.github.qalpha.elasticsearch.search;

import java.io.IOException;
import java.util.Objects;
import org.apache.lucene.search.Query;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.DenseVectorFieldType;
import org.elasticsearch.index.query.QueryBuilder;
import org.elasticsearch.index.query.QueryRewriteContext;
import org.elasticsearch.index.query.SearchExecutionContext;
import org.elasticsearch.search.SearchService;
import org.elasticsearch.search.vectors.KnnSearchBuilder;
import org.elasticsearch.search.vectors.KnnVectorQueryBuilder;

/**
 * A {@code knn} query that lets Elasticsearch check the request and build its own query, filters
 * and all, and then has that translated.
 */
final class ShardKnnQueryBuilder extends KnnVectorQueryBuilder {
  private final ShardSearchScope scope;

  ShardKnnQueryBuilder(KnnVectorQueryBuilder stock, ShardSearchScope scope) {
    super(
        stock.getFieldName(),
        stock.queryVector(),
        stock.k(),
        stock.numCands(),
        stock.visitPercentage(),
        stock.rescoreVectorBuilder(),
        stock.getVectorSimilarity());
    addFilterQueries(stock.filterQueries());
    setAutoPrefilteringEnabled(stock.isAutoPrefilteringEnabled());
    boost(stock.boost());
    queryName(stock.queryName());
    this.scope = scope;
  }

  @Override
  protected QueryBuilder doRewrite(QueryRewriteContext context) throws IOException {
    QueryBuilder rewritten = super.doRewrite(context);
    return rewritten instanceof KnnVectorQueryBuilder knn && !(knn instanceof ShardKnnQueryBuilder)
        ? new ShardKnnQueryBuilder(knn, scope)
        : rewritten;
  }

  @Override
  protected Query doToQuery(SearchExecutionContext context) throws IOException {
    Query stock = super.doToQuery(context);
    // The name in the request may be an alias.
    if (!(context.getFieldType(getFieldName()) instanceof DenseVectorFieldType field)) {
      return stock;
    }
    int k = Math.min(hitsWanted(context), KnnSearchBuilder.NUM_CANDS_LIMIT);
    return new KnnTranslator(context, field, k, candidates(k), scope)
        .translate(stock)
        .orElse(stock);
  }

  private int hitsWanted(SearchExecutionContext context) {
    if (k() != null) {
      return k();
    }
    int size = Objects.requireNonNullElse(context.requestSize(), -1);
    return Math.min(
        size < 0 ? SearchService.DEFAULT_SIZE : size,
        Objects.requireNonNullElse(numCands(), Integer.MAX_VALUE));
  }

  /**
   * A mapping's oversampling is no call for more effort: it is there by default, to make up for the
   * errors of another format's codes.
   */
  private int candidates(int k) {
    float oversample = rescoreVectorBuilder() == null ? 0 : rescoreVectorBuilder().oversample();
    double asked = Math.max(numCands() != null ? numCands() : 1.5 * k, k * oversample);
    return Math.max(k, (int) Math.min(Math.ceil(asked), DenseVectorFieldMapper.OVERSAMPLE_LIMIT));
  }
}
