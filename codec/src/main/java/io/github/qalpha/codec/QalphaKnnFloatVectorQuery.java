package io.github.qalpha.codec;

import io.github.qalpha.codec.search.IndexQuery;
import java.io.IOException;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * A {@link KnnFloatVectorQuery} that searches all segments as one: it ranks their lists and
 * candidates together and reads raw vectors only for the best, however many segments there are.
 * Segments of other formats are searched as usual, and their hits scored exactly. Hits do not
 * depend on the searcher's threads.
 *
 * <p>{@link #mergeLeafResults} gets one result, whose total is the number of vectors rescored.
 */
@SuppressWarnings("exports") // Users need not have the annotation.
public class QalphaKnnFloatVectorQuery extends KnnFloatVectorQuery {
  private final IndexQuery search;

  /** Finds the {@code k} documents whose vectors in {@code field} are nearest to {@code target}. */
  public QalphaKnnFloatVectorQuery(String field, float[] target, int k) {
    this(field, target, k, null);
  }

  /** Finds the nearest among the documents that match {@code filter}, which may be null. */
  public QalphaKnnFloatVectorQuery(String field, float[] target, int k, @Nullable Query filter) {
    super(field, target, k, filter);
    this.search = IndexQuery.of(field, this.target, k, filter, searchStrategy);
  }

  /** Also takes a {@link QalphaSearchStrategy}, or a strategy for segments of other formats. */
  public QalphaKnnFloatVectorQuery(
      String field, float[] target, int k, @Nullable Query filter, KnnSearchStrategy strategy) {
    super(field, target, k, filter, strategy);
    this.search = IndexQuery.of(field, this.target, k, filter, strategy);
  }

  private QalphaKnnFloatVectorQuery(QalphaKnnFloatVectorQuery base, IndexQuery search) {
    super(base.field, base.target, base.k, base.filter, base.searchStrategy);
    this.search = search;
  }

  /**
   * A query for the best child of each of the {@code k} nearest parents, to be wrapped in a {@code
   * ToParentBlockJoinQuery}. The filter applies to the children. It needs {@code lucene-join}.
   */
  public QalphaKnnFloatVectorQuery withParents(BitSetProducer parents) {
    return new QalphaKnnFloatVectorQuery(this, search.withParents(new Parents(parents)));
  }

  /** A query for at most {@code k} hits, none of which has a lower score than this. */
  public QalphaKnnFloatVectorQuery withMinScore(float minScore) {
    return new QalphaKnnFloatVectorQuery(this, search.withMinScore(minScore));
  }

  @Override
  public Query rewrite(IndexSearcher searcher) throws IOException {
    return IndexQuery.matching(searcher, mergeLeafResults(new TopDocs[] {search.search(searcher)}));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof QalphaKnnFloatVectorQuery that
        && super.equals(that)
        && search.equals(that.search);
  }

  @Override
  public int hashCode() {
    return 31 * super.hashCode() + search.hashCode();
  }
}
