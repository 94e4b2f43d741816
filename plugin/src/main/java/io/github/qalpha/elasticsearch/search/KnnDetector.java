package io.github.qalpha.elasticsearch.search;

import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.DenseVectorFieldType;
import org.elasticsearch.index.query.SearchExecutionContext;
import org.elasticsearch.search.vectors.KnnScoreDocQuery;

/**
 * Spares the {@link KnnReplacer} the queries that have no kNN clause. A leaf is in doubt if it is
 * on a vector field, or names no field and so may hide other queries.
 */
final class KnnDetector extends QueryVisitor {
  private final SearchExecutionContext shard;
  private boolean inDoubt;

  private KnnDetector(SearchExecutionContext shard) {
    this.shard = shard;
  }

  static boolean mayHaveKnn(Query query, SearchExecutionContext shard) {
    KnnDetector detector = new KnnDetector(shard);
    query.visit(detector);
    return detector.inDoubt;
  }

  @Override
  public boolean acceptField(String field) {
    return shard.getMappingLookup().getFieldType(field) instanceof DenseVectorFieldType;
  }

  @Override
  public void visitLeaf(Query leaf) {
    inDoubt |=
        !(leaf instanceof MatchAllDocsQuery
            || leaf instanceof MatchNoDocsQuery
            || leaf instanceof KnnScoreDocQuery);
  }

  /** The inherited method passes over {@code must_not}. */
  @Override
  public QueryVisitor getSubVisitor(BooleanClause.Occur occur, Query parent) {
    return this;
  }
}
