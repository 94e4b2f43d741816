package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.search.Calibration;
import io.github.qalpha.core.search.CodeScan;
import io.github.qalpha.core.search.Effort;
import io.github.qalpha.core.search.Effort.Rescoring;
import io.github.qalpha.core.search.SlotFilter;
import java.io.IOException;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.util.Bits;

/** One query on one segment: scans codes for a shortlist, rescores it, and widens if it must. */
public final class FieldSearch {
  /** What a vector costs beyond its bytes, as bytes: a cache miss if exact, a lane if scanned. */
  private static final int EXACT_OVERHEAD = 300;

  private static final int SCAN_OVERHEAD = 40;

  private static final int MAX_CHANCE_CROWDING = 3;
  private static final int MAX_CROWDING = 30;

  private final OpenField field;
  private final Target target;
  private final Options query;
  private final KnnCollector collector;
  private final AcceptDocs accepted;

  private FieldSearch(
      OpenField field, Target target, Options query, KnnCollector collector, AcceptDocs accepted) {
    this.field = field;
    this.target = target;
    this.query = query;
    this.collector = collector;
    this.accepted = accepted;
  }

  public static void run(
      OpenField field, Target target, Options query, KnnCollector collector, AcceptDocs accepted)
      throws IOException {
    new FieldSearch(field, target, query, collector, accepted).run();
  }

  private void run() throws IOException {
    int size = field.entry().size();
    if (size == 0 || collector.k() == 0) {
      return;
    }
    StoredCodes codes = field.codes();
    if (codes == null) {
      ExactScan.run(field, target.exact().get(), collector, accepted);
      return;
    }
    Effort effort = effort(codes, collector.k());
    Bits bits = accepted.bits();
    double share = bits == null ? 1 : Math.clamp(accepted.cost() / (double) size, 1.0 / size, 1);
    if (effort.rescoring() != Rescoring.OFF && share < 1 && exactIsCheaper(codes, effort, share)) {
      ExactScan.run(field, target.exact().get(), collector, accepted);
      return;
    }
    SlotScorer scorer =
        effort.rescoring() == Rescoring.OFF
            ? SlotScorer.decoded(
                codes, field.values(), target, effort.layersOf(codes.model().quantizer()))
            : SlotScorer.exact(codes, target.exact().get());
    search(
        codes, effort, scorer, bits == null ? SlotFilter.ALL : new Accepting(scorer, bits, share));
  }

  private void search(StoredCodes codes, Effort first, SlotScorer scorer, SlotFilter filter)
      throws IOException {
    CodeScan scan = new CodeScan(codes.coding().index(), codes.store(), target.floats());
    Effort effort = first;
    int[] slots = shortlist(scan, effort, filter);
    if (scan.crowding() > MAX_CHANCE_CROWDING) {
      // What follows the hidden neighbours lies as thickly as the last results of a larger k.
      long crowding = Math.round(Math.min(scan.crowding(), MAX_CROWDING));
      effort = effort(codes, crowding * Math.max(effort.k(), Calibration.K));
      slots = shortlist(scan, effort, filter);
    }
    Rescorer rescorer = new Rescorer(collector, scorer, wanted -> effort(codes, wanted));
    while (!rescorer.rescore(slots, effort)
        && !collector.earlyTerminated()
        && moreRemain(scan, effort, slots.length)) {
      effort = effort(codes, Math.max(3L * effort.k(), rescorer.needed()));
      slots = shortlist(scan, effort, filter);
    }
    if (effort.rescoring() != Rescoring.OFF) {
      rescorer.rescoreAll(scan.giants(), filter);
    }
  }

  private int[] shortlist(CodeScan scan, Effort effort, SlotFilter filter) throws IOException {
    return scan.run(effort, capacity(effort), filter, collector::earlyTerminated).indexes();
  }

  /** Twice the depth, for when rescoring finds that the codes misjudged this query. */
  private int capacity(Effort effort) {
    long factor = effort.rescoring() == Rescoring.ADAPTIVE ? 2 : 1;
    return (int) Math.min(field.entry().size(), factor * effort.depth());
  }

  private boolean moreRemain(CodeScan scan, Effort effort, int shortlisted) {
    int size = field.entry().size();
    return effort.k() < size
        && (!scan.exhausted() || (shortlisted == capacity(effort) && shortlisted < size));
  }

  private Effort effort(StoredCodes codes, long k) {
    return Effort.of(
        (int) Math.min(k, field.entry().size()),
        codes.keepsRawVectors() ? query : query.with(Key.RESCORE, "off"),
        field.entry().options(),
        codes.coding().calibration());
  }

  private boolean exactIsCheaper(StoredCodes codes, Effort effort, double share) {
    int size = field.entry().size();
    double asked = effort.expectedRecords(size / (double) codes.cells().lists());
    double scanned = Math.min(size, asked * Effort.widening(share));
    double exactCost =
        EXACT_OVERHEAD
            + field.info().getVectorDimension() * field.info().getVectorEncoding().byteSize;
    return share * size * exactCost
        <= scanned * (codes.model().recordFormat().bytes() + SCAN_OVERHEAD)
            + effort.depth() * exactCost;
  }

  private record Accepting(SlotScorer slots, Bits documents, double share) implements SlotFilter {
    @Override
    public boolean accepts(int slot) {
      return documents.get(slots.document(slot));
    }
  }
}
