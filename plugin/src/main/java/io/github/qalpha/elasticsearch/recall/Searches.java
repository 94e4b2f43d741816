package io.github.qalpha.elasticsearch.recall;

import static org.elasticsearch.index.query.QueryBuilders.boolQuery;
import static org.elasticsearch.index.query.QueryBuilders.existsQuery;
import static org.elasticsearch.index.query.QueryBuilders.functionScoreQuery;
import static org.elasticsearch.index.query.QueryBuilders.idsQuery;
import static org.elasticsearch.index.query.QueryBuilders.nestedQuery;

import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.join.ScoreMode;
import org.elasticsearch.index.query.BoolQueryBuilder;
import org.elasticsearch.index.query.InnerHitBuilder;
import org.elasticsearch.index.query.QueryBuilder;
import org.elasticsearch.index.query.functionscore.RandomScoreFunctionBuilder;
import org.elasticsearch.search.SearchHit;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.elasticsearch.search.fetch.StoredFieldsContext;
import org.elasticsearch.search.fetch.subphase.FetchSourceContext;
import org.elasticsearch.search.rescore.QueryRescorerBuilder;
import org.elasticsearch.search.vectors.ExactKnnQueryBuilder;
import org.elasticsearch.search.vectors.KnnSearchBuilder;
import org.elasticsearch.search.vectors.VectorData;

/** The bodies of the searches that a measurement sends. */
record Searches(RecallRequest request, MeasuredField field) {
  private static final int SAMPLE_SIZE = 100;
  private static final String BASE64 = "binary";

  /** Any oversampling makes a quantized field score its raw vectors. */
  private static final float RAW_SCORES = 1;

  /** Random documents with their vectors; the same ones each time, where the indices allow. */
  SearchSourceBuilder sample() {
    RandomScoreFunctionBuilder random = new RandomScoreFunctionBuilder();
    if (field.hasSequenceNumbers()) {
      random.seed(1);
    }
    SearchSourceBuilder search = new SearchSourceBuilder().size(SAMPLE_SIZE).fetchSource(false);
    QueryBuilder hasVector = existsQuery(field.path());
    if (field.nestedPath() == null) {
      search.docValueField(field.path(), BASE64);
    } else {
      InnerHitBuilder child =
          new InnerHitBuilder()
              .setSize(1)
              .setFetchSourceContext(FetchSourceContext.DO_NOT_FETCH_SOURCE)
              .addDocValueField(field.path(), BASE64);
      hasVector = nestedQuery(field.nestedPath(), hasVector, ScoreMode.Max).innerHit(child);
    }
    return search.query(functionScoreQuery(hasVector, random));
  }

  /** Reads a hit of {@link #sample}. */
  TestQuery queryOf(SearchHit document) {
    SearchHit holder =
        field.nestedPath() == null
            ? document
            : document.getInnerHits().values().iterator().next().getAt(0);
    String vector = holder.field(field.path()).getValue();
    return new TestQuery(VectorData.fromStringVector(vector), document.getId());
  }

  /** Scores every vector that the filter passes. */
  SearchSourceBuilder exact(TestQuery query) {
    BoolQueryBuilder filtered = boolQuery().must(exactScore(query));
    filters(query).forEach(filtered::filter);
    return scoresOnly().query(filtered);
  }

  /** The search that a user sends. Its hits then get exact scores, which a stock field's lack. */
  SearchSourceBuilder ordinary(TestQuery query) {
    KnnSearchBuilder knn =
        new KnnSearchBuilder(
            field.path(),
            query.vector(),
            request.k(),
            request.candidates(),
            null,
            request.rescoreVector(),
            request.similarity());
    return scoresOnly()
        .knnSearch(List.of(knn.addFilterQueries(filters(query))))
        .addRescorer(
            new QueryRescorerBuilder(exactScore(query)).setQueryWeight(0).windowSize(request.k()));
  }

  private SearchSourceBuilder scoresOnly() {
    return new SearchSourceBuilder().size(request.k()).storedField(StoredFieldsContext._NONE_);
  }

  private QueryBuilder exactScore(TestQuery query) {
    QueryBuilder score =
        new ExactKnnQueryBuilder(query.vector(), field.path(), request.similarity(), RAW_SCORES);
    return field.nestedPath() == null
        ? score
        : nestedQuery(field.nestedPath(), score, ScoreMode.Max);
  }

  private List<QueryBuilder> filters(TestQuery query) {
    List<QueryBuilder> filters = new ArrayList<>(request.filters());
    if (query.ownId() != null) {
      filters.add(boolQuery().mustNot(idsQuery().addIds(query.ownId())));
    }
    return filters;
  }
}
