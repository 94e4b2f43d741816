package io.github.qalpha.codec;

import io.github.qalpha.codec.search.IndexQuery;
import java.io.IOException;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * A {@link KnnByteVectorQuery} that searches all segments as one: it ranks their lists and
 * candidates together and reads raw vectors only for the best, however many segments there are.
 * Segments of other formats are searched as usual, and their hits scored exactly. Hits do not
 * depend on the searcher's threads.
 *
 * <p>{@link #mergeLeafResults} gets one result, whose total is the number of vectors rescored.
 */
@SuppressWarnings("exports") // Users need not have the annotation.
public class QalphaKnnByteVectorQuery extends KnnByteVectorQuery {
  /** Finds the {@code k} documents whose vectors in {@code field} are nearest to {@code target}. */
  public QalphaKnnByteVectorQuery(String field, byte[] target, int k) {
    super(field, target, k);
  }

  /** Finds the nearest among the documents that match {@code filter}, which may be null. */
  public QalphaKnnByteVectorQuery(String field, byte[] target, int k, @Nullable Query filter) {
    super(field, target, k, filter);
  }

  /** Also takes a {@link QalphaSearchStrategy}, or a strategy for segments of other formats. */
  public QalphaKnnByteVectorQuery(
      String field, byte[] target, int k, @Nullable Query filter, KnnSearchStrategy strategy) {
    super(field, target, k, filter, strategy);
  }

  @Override
  public Query rewrite(IndexSearcher searcher) throws IOException {
    TopDocs hits = IndexQuery.of(field, target, k, filter, searchStrategy).search(searcher);
    return IndexQuery.matching(searcher, mergeLeafResults(new TopDocs[] {hits}));
  }
}
