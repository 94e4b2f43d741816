package io.github.qalpha.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopKnnCollector;
import org.apache.lucene.search.VectorScorer;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;

/**
 * Rescores a peer's candidates as Elasticsearch does: once, with all reads in flight together.
 * Lucene's quantized formats do not pass a prefetch on to their raw vectors, so this keeps hold of
 * the files itself.
 */
final class RescoringDirectory extends MMapDirectory {
  private final Map<String, IndexInput> rawVectorsOfSegment = new HashMap<>();
  private final boolean prefetches;

  /** Prefetching finds a vector by its document's number, so each document must have one. */
  RescoringDirectory(Path folder, boolean prefetches) throws IOException {
    super(folder);
    this.prefetches = prefetches;
    setReadAdvice(ADVISE_BY_CONTEXT);
  }

  static boolean isRaw(String file) {
    return file.endsWith(".vec");
  }

  @Override
  public IndexInput openInput(String name, IOContext context) throws IOException {
    IndexInput input = super.openInput(name, context);
    if (isRaw(name)) {
      rawVectorsOfSegment.put(IndexFileNames.parseSegmentName(name), input);
    }
    return input;
  }

  /** The best {@code k} by their raw vectors. */
  ScoreDoc[] rescore(IndexReader reader, float[] target, ScoreDoc[] candidates, int k)
      throws IOException {
    int[] documents = new int[candidates.length];
    Arrays.setAll(documents, i -> candidates[i].doc);
    Arrays.sort(documents);
    if (prefetches) {
      prefetch(reader, documents, (long) target.length * Float.BYTES);
    }

    TopKnnCollector best = new TopKnnCollector(k, Integer.MAX_VALUE);
    int next = 0;
    for (LeafReaderContext leaf : reader.leaves()) {
      VectorScorer scorer = null;
      for (; next < documents.length && holds(leaf, documents[next]); next++) {
        if (scorer == null) {
          scorer = leaf.reader().getFloatVectorValues(TrialWriter.FIELD).rescorer(target);
        }
        scorer.iterator().advance(documents[next] - leaf.docBase);
        best.collect(documents[next], scorer.score());
      }
    }
    return best.topDocs().scoreDocs;
  }

  private void prefetch(IndexReader reader, int[] documents, long vectorBytes) throws IOException {
    int next = 0;
    for (LeafReaderContext leaf : reader.leaves()) {
      String segment = ((SegmentReader) leaf.reader()).getSegmentName();
      IndexInput file = Objects.requireNonNull(rawVectorsOfSegment.get(segment));
      // The vectors end where the footer begins.
      long start = file.length() - CodecUtil.footerLength() - leaf.reader().maxDoc() * vectorBytes;
      for (; next < documents.length && holds(leaf, documents[next]); next++) {
        file.prefetch(start + (documents[next] - leaf.docBase) * vectorBytes, vectorBytes);
      }
    }
  }

  private static boolean holds(LeafReaderContext leaf, int document) {
    return document < leaf.docBase + leaf.reader().maxDoc();
  }
}
