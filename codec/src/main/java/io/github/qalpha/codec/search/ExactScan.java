package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.KnnVectorValues.DocIndexIterator;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.ConjunctionUtils;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.util.hnsw.RandomVectorScorer;

/** Scores every accepted vector from its raw form. */
final class ExactScan {
  private static final int BATCH = 64;

  private ExactScan() {}

  static void run(
      OpenField field, RandomVectorScorer scorer, KnnCollector collector, AcceptDocs accepted)
      throws IOException {
    DocIndexIterator vectors = field.values().iterator();
    DocIdSetIterator documents =
        accepted.bits() == null
            ? vectors
            : ConjunctionUtils.intersectIterators(List.of(accepted.iterator(), vectors));
    int[] ords = new int[BATCH];
    int[] docs = new int[BATCH];
    float[] scores = new float[BATCH];
    for (int doc = documents.nextDoc();
        doc != DocIdSetIterator.NO_MORE_DOCS && !collector.earlyTerminated(); ) {
      int room = Math.clamp(collector.visitLimit() - collector.visitedCount(), 1, BATCH);
      int count = 0;
      for (; count < room && doc != DocIdSetIterator.NO_MORE_DOCS; doc = documents.nextDoc()) {
        ords[count] = vectors.index();
        docs[count++] = doc;
      }
      field.raw().prefetch(field.info().name, ords, count);
      scorer.bulkScore(ords, scores, count);
      collector.incVisitedCount(count);
      for (int i = 0; i < count; i++) {
        collector.collect(docs[i], scores[i]);
      }
    }
  }
}
