package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.OpenSegment;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.ConjunctionUtils;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopDocsCollector;
import org.apache.lucene.search.VectorScorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/** What an {@link IndexQuery} does in each segment before the codes of all are searched. */
final class LeafSearch {
  private static final int DOCUMENTS_BETWEEN_TIMEOUT_CHECKS = 64;

  private final KnnRequest request;
  private final Target target;
  private final LeafReaderContext leaf;
  private final @Nullable Weight filter;
  private final Optional<OpenField> ours;
  private @Nullable BitSet parents;
  private @Nullable FieldSearch enlisted;
  private TopDocs hits = TopDocsCollector.EMPTY_TOPDOCS;

  LeafSearch(KnnRequest request, Target target, LeafReaderContext leaf, @Nullable Weight filter) {
    this.request = request;
    this.target = target;
    this.leaf = leaf;
    this.filter = filter;
    this.ours =
        FilterLeafReader.unwrap(leaf.reader()) instanceof CodecReader segment
            ? OpenSegment.find(segment.getVectorReader(), request.field())
            : Optional.empty();
  }

  /** Whether {@link #run} will only hand over the segment's codes, which is not worth a thread. */
  boolean isQuick() {
    return filter == null && ours.isPresent() && ours.get().entry().coding() != null;
  }

  LeafSearch run() throws IOException {
    IOFunction<LeafReaderContext, @Nullable BitSet> parentsOf = request.parents();
    parents = parentsOf == null ? null : parentsOf.apply(leaf);
    if (parentsOf != null && parents == null) {
      return this;
    }
    LeafReader segment = leaf.reader();
    AcceptDocs accepted =
        filter == null
            ? AcceptDocs.fromLiveDocs(segment.getLiveDocs(), segment.maxDoc())
            : AcceptDocs.fromIteratorSupplier(
                this::passing, segment.getLiveDocs(), segment.maxDoc());
    if (ours.isPresent()) {
      int documents = ReaderUtil.getTopLevelContext(leaf).reader().maxDoc();
      Enlistment enlistment = new Enlistment(request, segment.maxDoc() / (double) documents);
      LeafCollector collector =
          new LeafCollector(request, request.k(), Long.MAX_VALUE, enlistment, parents);
      target.search(segment, request.field(), collector, accepted);
      enlisted = enlistment.search();
      hits = collector.topDocs();
    } else {
      searchOtherFormat(accepted);
    }
    return this;
  }

  private DocIdSetIterator passing() throws IOException {
    Scorer scorer = filter == null ? null : filter.scorer(leaf);
    return scorer == null ? DocIdSetIterator.empty() : scorer.iterator();
  }

  /** Its own search finds the candidates, unless scoring all that pass a filter is less work. */
  private void searchOtherFormat(AcceptDocs accepted) throws IOException {
    VectorScorer scorer = target.rescorer(leaf.reader(), request.field());
    if (scorer == null) {
      return;
    }
    int candidates = request.candidates();
    if (filter == null || accepted.cost() > candidates) {
      long visitLimit = filter == null ? Integer.MAX_VALUE : accepted.cost() + 1L;
      LeafCollector found =
          new LeafCollector(request, candidates, visitLimit, request.strategy(), parents);
      target.search(leaf.reader(), request.field(), found, accepted);
      ScoreDoc[] best = found.topDocs().scoreDocs;
      if (filter == null
          || request.timedOut()
          || (best.length == candidates && !found.earlyTerminated())) {
        hits = rescored(scorer, best);
        return;
      }
    }
    LeafCollector exact = exactCollector();
    DocIdSetIterator documents =
        ConjunctionUtils.intersectIterators(List.of(accepted.iterator(), scorer.iterator()));
    while (documents.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
      exact.collect(documents.docID(), scorer.score());
      exact.incVisitedCount(1);
      if (exact.visitedCount() % DOCUMENTS_BETWEEN_TIMEOUT_CHECKS == 0 && request.timedOut()) {
        break;
      }
    }
    hits = exact.topDocs();
  }

  /**
   * Quantized formats give estimates, which could not be ranked with the other segments' scores.
   */
  private TopDocs rescored(VectorScorer scorer, ScoreDoc[] candidates) throws IOException {
    LeafCollector exact = exactCollector();
    DocIdSetIterator documents = scorer.iterator();
    for (int document : Arrays.stream(candidates).mapToInt(hit -> hit.doc).sorted().toArray()) {
      documents.advance(document);
      exact.collect(document, scorer.score());
    }
    exact.incVisitedCount(candidates.length);
    return exact.topDocs();
  }

  private LeafCollector exactCollector() {
    return new LeafCollector(request, request.k(), Long.MAX_VALUE, null, parents);
  }

  /** The segment's codes, if they are to be searched. */
  @Nullable FieldSearch enlisted() {
    return enlisted;
  }

  /** What the segment found by itself. */
  TopDocs hits() {
    return hits;
  }

  void addTo(TopHits top, int document, float score) {
    top.collect(leaf.docBase, parents, document, score);
  }
}
