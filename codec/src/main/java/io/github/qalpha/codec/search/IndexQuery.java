package io.github.qalpha.codec.search;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Objects;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopDocsCollector;
import org.apache.lucene.search.knn.KnnCollectorManager;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/**
 * The k nearest vectors of a whole index, found by one search. It is behind the public queries, and
 * has the further settings that the Elasticsearch plugin needs.
 */
@SuppressWarnings("exports") // The plugin has the annotation too.
public final class IndexQuery extends Query {
  private final KnnRequest request;
  private final Target target;

  private IndexQuery(KnnRequest request, Target target) {
    this.request = request;
    this.target = target;
  }

  public static IndexQuery of(
      String field,
      float[] target,
      int k,
      @Nullable Query filter,
      @Nullable KnnSearchStrategy strategy) {
    return new IndexQuery(KnnRequest.of(field, k, filter, strategy), Target.of(target));
  }

  public static IndexQuery of(
      String field,
      byte[] target,
      int k,
      @Nullable Query filter,
      @Nullable KnnSearchStrategy strategy) {
    return new IndexQuery(KnnRequest.of(field, k, filter, strategy), Target.of(target));
  }

  /**
   * Segments of other formats are asked for so many hits. Above 1.5 k it also raises the recall
   * target: four times as many halve the neighbours that may be missed.
   */
  public IndexQuery withCandidates(int candidates) {
    return with(Math.max(candidates, request.k()), request.exactScores(), request.parents());
  }

  /** Rescores from the raw vectors even where the options say {@code rescore=off}. */
  public IndexQuery withExactScores() {
    return with(request.candidates(), true, request.parents());
  }

  /** Keeps only the best child of each parent. A segment whose parents are null has no hits. */
  public IndexQuery withParents(IOFunction<LeafReaderContext, @Nullable BitSet> parents) {
    return with(request.candidates(), request.exactScores(), parents);
  }

  /** Keeps only hits that have at least this score, and does no work for the others. */
  public IndexQuery withMinScore(float minScore) {
    if (Float.isNaN(minScore)) {
      throw new IllegalArgumentException("the least score is NaN; give a number");
    }
    return new IndexQuery(request.withMinScore(minScore), target);
  }

  /** Leaves segments of other formats to the caller. */
  public IndexQuery withoutOtherFormats() {
    return new IndexQuery(
        request.withScope(request.candidates(), request.exactScores(), false, request.parents()),
        target);
  }

  /** In place of the searcher's timeout. It may throw to abandon the search. */
  public IndexQuery withTimeout(QueryTimeout timeout) {
    return new IndexQuery(request.watchedBy(timeout, request.monitor()), target);
  }

  public IndexQuery withMonitor(SearchMonitor monitor) {
    return new IndexQuery(request.watchedBy(request.timeout(), monitor), target);
  }

  private IndexQuery with(
      int candidates,
      boolean exactScores,
      @Nullable IOFunction<LeafReaderContext, @Nullable BitSet> parents) {
    return new IndexQuery(
        request.withScope(candidates, exactScores, request.otherFormats(), parents), target);
  }

  /** The hits, best first. Their total is the number of vectors that were given a final score. */
  public TopDocs search(IndexSearcher searcher) throws IOException {

    return search(searcher, request.k());
  }

  /**
   * As many hits, but the recall target holds for only the best {@code sought}; the others are the
   * best that the search met. It is for one of several indexes whose hits are merged.
   */
  public TopDocs search(IndexSearcher searcher, int sought) throws IOException {
    try {
      return new IndexSearch(searcher, request, target, sought).run();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  @Override
  public Query rewrite(IndexSearcher searcher) throws IOException {
    return matching(searcher, search(searcher));
  }

  /**
   * The query of documents and scores that a stock query rewrites to, which only those can make.
   */
  public static Query matching(IndexSearcher searcher, TopDocs hits) throws IOException {
    return new KnnFloatVectorQuery("", new float[1], 1) {
      @Override
      protected TopDocs approximateSearch(
          LeafReaderContext leaf,
          AcceptDocs accepted,
          int visitLimit,
          KnnCollectorManager manager) {
        return TopDocsCollector.EMPTY_TOPDOCS;
      }

      @Override
      protected TopDocs mergeLeafResults(TopDocs[] none) {
        return hits;
      }
    }.rewrite(new IndexSearcher(searcher.getTopReaderContext()));
  }

  @Override
  public void visit(QueryVisitor visitor) {
    if (visitor.acceptField(request.field())) {
      visitor.visitLeaf(this);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof IndexQuery that
        && request.equals(that.request)
        && Arrays.equals(target.floats(), that.target.floats())
        && Arrays.equals(target.bytes(), that.target.bytes());
  }

  @Override
  public int hashCode() {
    return Objects.hash(classHash(), request, Arrays.hashCode(target.floats()));
  }

  @Override
  public String toString(String defaultField) {
    String filter = request.filter() == null ? "" : "[" + request.filter() + "]";
    String nested = request.parents() == null ? "" : "[by parent]";
    String least =
        request.minScore() == Float.NEGATIVE_INFINITY ? "" : "[>=" + request.minScore() + "]";
    return "QalphaIndexQuery:"
        + request.field()
        + "["
        + target.floats()[0]
        + ",...]["
        + request.k()
        + "]"
        + filter
        + nested
        + least;
  }
}
