package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.search.Calibrator;
import io.github.qalpha.core.search.CodeSearch;
import io.github.qalpha.core.search.Effort;
import io.github.qalpha.core.search.SearchedSegment;
import io.github.qalpha.core.search.SlotFilter;
import java.io.IOException;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.jspecify.annotations.Nullable;

/**
 * What a segment does with a query. It scans raw vectors if they are few; otherwise it searches its
 * codes, by itself for a stock query, or as part of an {@link IndexQuery}.
 */
public record FieldSearch(
    OpenField field, StoredCodes codes, Target target, Effort effort, SlotFilter filter) {
  /** What a raw vector in memory costs beyond its bytes, as bytes scanned. */
  private static final int CACHE_MISS = 300;

  /** What a code costs beyond its bytes, with a filter to ask. */
  private static final int SCAN_OVERHEAD = 40;

  public static void run(
      OpenField field,
      Target target,
      SearchOptions options,
      KnnCollector collector,
      AcceptDocs accepted)
      throws IOException {
    if (field.entry().size() == 0 || collector.k() == 0) {
      return;
    }
    Enlistment enlistment = collector.getSearchStrategy() instanceof Enlistment it ? it : null;
    StoredCodes codes = field.codes();
    if (codes != null) {
      Effort effort = Effort.of(options, field.entry().searchDefaults());
      effort = enlistment == null ? effort : enlistment.adjusted(effort);
      effort = codes.keepsRawVectors() ? effort : effort.scoredFromCodes(true);
      FieldSearch search =
          new FieldSearch(field, codes, target, effort, Accepted.of(field, codes, accepted));
      if (!search.exactIsBetter(enlistment)) {
        if (enlistment == null) {
          search.runAlone(collector);
        } else {
          enlistment.enlist(search);
        }
        return;
      }
    }
    ExactScan.run(field, target.scorer(field), collector, accepted);
  }

  private boolean exactIsBetter(@Nullable Enlistment enlistment) {
    return !effort.fromCodes()
        && ((codes.coding().calibration().needsExactScan() && effort.aimsAtRecall())
            || (filter.share() < 1 && fewPass(enlistment)));
  }

  /**
   * The choice ignores the recall target, so that a lower one is never slower. Stock queries read
   * from every segment anyway, so for them raw vectors are taken to be in memory.
   */
  private boolean fewPass(@Nullable Enlistment enlistment) {
    double size = field.entry().size();
    double passing = filter.share() * size;
    int rawBytes = field.entry().rawType().bytes(field.info());
    int codeBytes = codes.model().recordFormat().bytes();
    if (enlistment != null) {
      return passing <= enlistment.shareOfIndex() * ExactScan.BATCH
          || passing * (Calibrator.PAGE + rawBytes) <= size * codeBytes;
    }
    double scanned =
        Math.min(size, codes.coding().calibration().scanned() / Math.sqrt(filter.share()));
    return (passing - ExactScan.BATCH) * (CACHE_MISS + rawBytes)
        <= scanned * (codeBytes + SCAN_OVERHEAD);
  }

  private void runAlone(KnnCollector collector) throws IOException {
    Closeness closeness = Closeness.of(field.info(), target.floats());
    CollectorResults results = new CollectorResults(collector, closeness);
    CodeSearch.inTurn(segment(closeness, results), target.floats(), results).run();
  }

  SearchedSegment segment(Closeness closeness, HitSink hits) {
    return new SearchedSegment(
        codes.coding().index(),
        codes.coding().calibration(),
        codes.store(),
        filter,
        effort,
        effort.fromCodes()
            ? new DecodingRescorer(field, codes, target, closeness, effort, hits)
            : new RawRescorer(field, codes, target, closeness, hits));
  }
}
