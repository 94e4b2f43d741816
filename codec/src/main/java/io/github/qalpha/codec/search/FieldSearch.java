package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.core.search.CodeSearch;
import io.github.qalpha.core.search.SearchedSegment;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * What a segment does with a query. It searches its codes, by itself for a stock query, or as part
 * of an {@link IndexQuery}. Without codes that are of use, it scans its raw vectors.
 */
public record FieldSearch(
    OpenField field,
    StoredCodes codes,
    Target target,
    SearchParameters parameters,
    SlotFilter filter) {
  /** About the candidates of a nested search. */
  private static final int REMEMBERED_PARENTS = 1 << 12;

  public static void run(
      OpenField field,
      Target target,
      SearchOptions options,
      KnnCollector collector,
      AcceptDocs accepted)
      throws IOException {
    // Only after bits() is the cost that of the documents which pass.
    if (field.entry().size() == 0
        || collector.k() == 0
        || (accepted.bits() != null && accepted.cost() == 0)) {
      return;
    }
    LeafHandover handover = collector.getSearchStrategy() instanceof LeafHandover it ? it : null;
    StoredCodes codes = field.codes();
    if (codes != null) {
      SearchParameters parameters = SearchParameters.of(options, field.entry().searchDefaults());
      parameters = handover == null ? parameters : handover.adjusted(parameters);
      parameters = codes.keepsRawVectors() ? parameters : parameters.scoredFromCodes(true);
      FieldSearch search =
          new FieldSearch(field, codes, target, parameters, Accepted.of(field, codes, accepted));
      if (!search.exactIsBetter()) {
        if (handover == null) {
          search.runAlone(collector);
        } else {
          handover.accept(search);
        }
        return;
      }
    }
    SearchMonitor.of(collector).exactScan();
    ExactScan.run(field, target.scorer(field), collector, accepted);
  }

  private boolean exactIsBetter() {
    return codes.coding().calibration().needsExactScan() && parameters.aimsAtRecall();
  }

  private void runAlone(KnnCollector collector) throws IOException {
    ScoreScale scale = ScoreScale.of(field.info(), target.floats());
    CollectorResults results = new CollectorResults(collector, scale);
    try {
      CodeSearch search =
          new CodeSearch(
              List.of(segment(scale, results, null)),
              model -> model.memoized(target.floats()),
              results,
              Tuning.DEFAULT);
      search.run();
      SearchMonitor.of(collector).codesScanned(search.codesScanned());
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  SearchedSegment segment(ScoreScale scale, HitSink hits, @Nullable BitSet parents)
      throws IOException {
    Coding coding = codes.coding();
    return new SearchedSegment(
        coding.index(),
        coding.calibration(),
        coding.codingError(),
        codes.store(),
        codes,
        parents == null ? null : parentOfSlot(parents),
        filter,
        parameters,
        parameters.fromCodes()
            ? new DecodingRescorer(field, codes, target, scale, parameters, hits)
            : new RawRescorer(field, codes, target, scale, hits));
  }

  /**
   * A search asks about each candidate many times, and a parent may lie far behind its child. With
   * large parents, remembering saves 8%.
   */
  private IntUnaryOperator parentOfSlot(BitSet parents) throws IOException {
    KnnVectorValues values = field.values();
    int[] slots = new int[Math.min(REMEMBERED_PARENTS, Integer.highestOneBit(values.size()))];
    int[] known = new int[slots.length];
    Arrays.fill(slots, -1);
    return slot -> {
      int place = slot & (slots.length - 1);
      if (slots[place] != slot) {
        slots[place] = slot;
        known[place] = parents.nextSetBit(values.ordToDoc(codes.ordinal(slot)));
      }
      return known[place];
    };
  }
}
