package io.github.qalpha.codec.search;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.ConjunctionUtils;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopDocsCollector;
import org.apache.lucene.search.VectorScorer;
import org.apache.lucene.util.BitSet;
import org.jspecify.annotations.Nullable;

/** An {@link IndexQuery} in a segment of another format. */
record OtherFormatSearch(
    KnnRequest request, Target target, LeafReader segment, @Nullable BitSet parents) {
  private static final int DOCUMENTS_BETWEEN_TIMEOUT_CHECKS = 64;

  /** Its own search finds the candidates, unless scoring all that pass a filter is less work. */
  TopDocs run(AcceptDocs accepted, boolean filtered) throws IOException {
    VectorScorer scorer = target.rescorer(segment, request.field());
    if (scorer == null) {
      return TopDocsCollector.EMPTY_TOPDOCS;
    }
    int candidates = request.candidates();
    if (!filtered || accepted.cost() > candidates) {
      long visitLimit = filtered ? accepted.cost() + 1L : Integer.MAX_VALUE;
      LeafCollector found =
          new LeafCollector(request, candidates, visitLimit, request.strategy(), parents);
      target.search(segment, request.field(), found, accepted);
      ScoreDoc[] best = found.topDocs().scoreDocs;
      if (!filtered
          || request.timedOut()
          || (best.length == candidates && !found.earlyTerminated())) {
        return rescored(scorer, best);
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
    return exact.topDocs();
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
}
