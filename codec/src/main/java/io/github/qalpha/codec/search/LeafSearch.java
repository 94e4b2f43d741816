package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.OpenSegment;
import java.io.IOException;
import java.util.Optional;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopDocsCollector;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/** What an {@link IndexQuery} does in each segment before the codes of all are searched. */
final class LeafSearch {
  private final KnnRequest request;
  private final Target target;
  private final LeafReaderContext leaf;
  private final @Nullable Weight filter;
  private final Optional<OpenField> ours;
  private @Nullable BitSet parents;
  private @Nullable FieldSearch handedOver;
  private TopDocs hits = TopDocsCollector.EMPTY_TOPDOCS;

  LeafSearch(KnnRequest request, Target target, LeafReaderContext leaf, @Nullable Weight filter) {
    this.request = request;
    this.target = target;
    this.leaf = leaf;
    this.filter = filter;
    this.ours = ours(leaf.reader(), request.field());
  }

  private static Optional<OpenField> ours(LeafReader reader, String field) {
    return FilterLeafReader.unwrap(reader) instanceof CodecReader segment
        ? OpenSegment.find(segment.getVectorReader(), field)
        : Optional.empty();
  }

  static boolean hasOtherFormat(LeafReader segment, String field) {
    FieldInfo info = segment.getFieldInfos().fieldInfo(field);
    return info != null && info.hasVectorValues() && ours(segment, field).isEmpty();
  }

  /** The segment's place among the reader's. */
  int ord() {
    return leaf.ord;
  }

  /** If so, {@link #run} as a rule only runs the filter and hands the codes over. */
  boolean hasCodes() {
    return ours.isPresent() && ours.get().entry().coding() != null;
  }

  boolean hasFilter() {
    return filter != null;
  }

  void run() throws IOException {
    IOFunction<LeafReaderContext, @Nullable BitSet> parentsOf = request.parents();
    parents = parentsOf == null ? null : parentsOf.apply(leaf);
    if (parentsOf != null && parents == null) {
      return;
    }
    LeafReader segment = leaf.reader();
    AcceptDocs accepted =
        filter == null
            ? AcceptDocs.fromLiveDocs(segment.getLiveDocs(), segment.maxDoc())
            : AcceptDocs.fromIteratorSupplier(
                this::passing, segment.getLiveDocs(), segment.maxDoc());
    if (ours.isPresent()) {
      LeafHandover handover = new LeafHandover(request);
      LeafCollector collector =
          new LeafCollector(request, request.k(), Long.MAX_VALUE, handover, parents);
      target.search(segment, request.field(), collector, accepted);
      handedOver = handover.search();
      hits = collector.topDocs();
      if (handedOver == null && collector.visitedCount() > 0) {
        request.monitor().exactScan();
        request.monitor().rawVectorsRead(collector.visitedCount());
      }
    } else {
      hits = new OtherFormatSearch(request, target, segment, parents).run(accepted, filter != null);
    }
  }

  private DocIdSetIterator passing() throws IOException {
    Scorer scorer = filter == null ? null : filter.scorer(leaf);
    return scorer == null ? DocIdSetIterator.empty() : scorer.iterator();
  }

  /** The segment's codes, if they are to be searched. */
  @Nullable FieldSearch handedOver() {
    return handedOver;
  }

  @Nullable BitSet parents() {
    return parents;
  }

  /** What the segment found by itself. */
  TopDocs hits() {
    return hits;
  }

  void addTo(TopHits top, int document, float score) {
    top.collect(leaf.docBase, parents, document, score);
  }
}
