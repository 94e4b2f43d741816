package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.search.CodeSearch;
import io.github.qalpha.core.search.Effort;
import io.github.qalpha.core.search.SearchedSegment;
import io.github.qalpha.core.search.SlotFilter;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;

/**
 * What a segment does with a query. It scans raw vectors if they are few; otherwise it searches its
 * codes, by itself for a stock query, or as part of an {@link IndexQuery}.
 */
public record FieldSearch(
    OpenField field, StoredCodes codes, Target target, Effort effort, SlotFilter filter) {
  /** What a raw vector costs beyond its bytes, as it may lie on disk. */
  private static final int PAGE = 4096;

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
      if (!search.exactIsBetter(enlistment == null ? 1 : enlistment.shareOfIndex())) {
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

  /** The choice ignores the recall target, so that a lower one is never slower. */
  private boolean exactIsBetter(double shareOfSearch) {
    if (effort.fromCodes()) {
      return false;
    }
    long rawBytes = field.entry().rawType().bytes(field.info());
    return filter.share() * (PAGE + rawBytes) <= codes.model().recordFormat().bytes()
        || (filter.share() < 1
            && filter.share() * field.entry().size() <= shareOfSearch * ExactScan.BATCH)
        || (codes.coding().calibration().needsExactScan() && effort.aimsAtRecall());
  }

  private void runAlone(KnnCollector collector) throws IOException {
    Closeness closeness = Closeness.of(field.info(), target.floats());
    CollectorResults results = new CollectorResults(collector, closeness);
    new CodeSearch(List.of(segment(closeness, results)), target.floats(), results).run();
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
