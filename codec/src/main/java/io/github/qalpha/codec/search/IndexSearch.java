package io.github.qalpha.codec.search;

import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.search.CodeSearch;
import io.github.qalpha.core.search.Results;
import io.github.qalpha.core.search.SearchedSegment;
import io.github.qalpha.core.stop.Tuning;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.TotalHits.Relation;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** One run of an {@link IndexQuery}: each segment's own part, then one search of all the codes. */
final class IndexSearch {
  /** A place in the queue of hits and among the candidates, and a {@link ScoreDoc}. */
  private static final int BYTES_PER_HIT = 64;

  private final IndexSearcher searcher;
  private final KnnRequest request;
  private final Target target;
  private final TopHits top;
  private final int sought;

  /** The best {@link #sought} hits, if those are fewer than k. */
  private final @Nullable TopHits best;

  private long scored;
  private long rawVectorsRead;

  IndexSearch(IndexSearcher searcher, KnnRequest request, Target target, int sought) {
    this.searcher = searcher;
    this.request =
        request.timeout() == null
            ? request.watchedBy(searcher.getTimeout(), request.monitor())
            : request;
    this.target = target;
    this.top = new TopHits(request.k(), request.minScore());
    this.sought = Math.min(sought, request.k());
    this.best = sought < request.k() ? new TopHits(sought, request.minScore()) : null;
  }

  TopDocs run() throws IOException {
    long hits = Math.min(request.k(), searcher.getIndexReader().maxDoc());
    request.monitor().reserve(hits * BYTES_PER_HIT);
    List<SearchedSegment> coded = new ArrayList<>();
    ScoreScale scale = null;
    for (LeafSearch leaf : searchLeaves()) {
      for (ScoreDoc hit : leaf.hits().scoreDocs) {
        collect(leaf, hit.doc, hit.score);
      }
      scored += leaf.hits().totalHits.value();
      FieldSearch handedOver = leaf.handedOver();
      if (handedOver != null) {
        scale = scale == null ? ScoreScale.of(handedOver.field().info(), target.floats()) : scale;
        HitSink sink =
            (document, score) -> {
              scored++;
              rawVectorsRead += handedOver.parameters().fromCodes() ? 0 : 1;
              collect(leaf, document, score);
            };
        coded.add(handedOver.segment(scale, sink, leaf.parents()));
      }
    }
    if (scale != null) {
      CodeSearch search =
          new CodeSearch(
              coded,
              model -> new CodedQuery(model, target.floats()),
              new Shared(scale),
              Tuning.DEFAULT);
      search.run();
      request.monitor().codesScanned(search.codesScanned());
    }
    request.monitor().rawVectorsRead(rawVectorsRead);
    Relation relation = request.timedOut() ? Relation.GREATER_THAN_OR_EQUAL_TO : Relation.EQUAL_TO;
    return new TopDocs(new TotalHits(scored, relation), top.drain());
  }

  private void collect(LeafSearch leaf, int document, float score) {
    leaf.addTo(top, document, score);
    if (best != null) {
      leaf.addTo(best, document, score);
    }
  }

  private List<LeafSearch> searchLeaves() throws IOException {
    Weight filter = filter();
    List<LeafSearch> leaves = new ArrayList<>();
    for (LeafReaderContext context : searcher.getIndexReader().leaves()) {
      if (target.appliesTo(context.reader(), request.field())
          && (request.otherFormats()
              || !LeafSearch.hasOtherFormat(context.reader(), request.field()))) {
        leaves.add(new LeafSearch(request, target, context, filter));
      }
    }
    LeafTasks.run(searcher, leaves);
    return leaves;
  }

  private @Nullable Weight filter() throws IOException {
    Query given = request.filter();
    if (given == null || given instanceof MatchAllDocsQuery) {
      return null;
    }
    // Graphs choose how to search by the count of vectors that pass. Our segments need no count,
    // and a filter is much faster without a second clause.
    boolean allOurs =
        !request.otherFormats()
            || searcher.getIndexReader().leaves().stream()
                .noneMatch(leaf -> LeafSearch.hasOtherFormat(leaf.reader(), request.field()));
    Query filter =
        allOurs
            ? new ConstantScoreQuery(given)
            : new BooleanQuery.Builder()
                .add(given, Occur.FILTER)
                .add(new FieldExistsQuery(request.field()), Occur.FILTER)
                .build();
    return searcher.createWeight(searcher.rewrite(filter), ScoreMode.COMPLETE_NO_SCORES, 1);
  }

  /** The results that all segments share. */
  private final class Shared implements Results {
    private final ScoreScale scale;

    Shared(ScoreScale scale) {
      this.scale = scale;
    }

    @Override
    public int k() {
      return sought;
    }

    @Override
    public int missing() {
      return best == null || request.minScore() > Float.NEGATIVE_INFINITY ? 0 : top.missing();
    }

    @Override
    public double minCompetitive() {
      return scale.ofMinCompetitive(
          (best == null || top.missing() > 0 ? top : best).minCompetitive());
    }

    @Override
    public void reserve(long bytes) {
      request.monitor().reserve(bytes);
    }

    @Override
    public boolean timedOut() {
      return request.timedOut();
    }

    @Override
    public <T> List<T> invokeAll(List<Callable<T>> tasks) throws IOException {
      return searcher.getTaskExecutor().invokeAll(tasks);
    }
  }
}
