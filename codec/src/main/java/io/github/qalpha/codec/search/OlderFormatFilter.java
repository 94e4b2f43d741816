package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.FieldEntry;
import io.github.qalpha.core.stop.Format1Budgets;
import io.github.qalpha.core.stop.Format2Gaps;
import io.github.qalpha.core.stop.GapCurves;
import io.github.qalpha.core.stop.ProbeCalibration;
import org.jspecify.annotations.Nullable;

/**
 * Segments of formats 1 and 2 cannot tell where a document's code is. Under a narrow filter they
 * would scan nearly all codes, so they read the raw vectors that pass instead.
 */
final class OlderFormatFilter {
  /** What a vector that is read from disk by itself costs beyond its bytes. */
  private static final int PAGE = 4096;

  /** What a raw vector in memory costs beyond its bytes, as bytes scanned. */
  private static final int CACHE_MISS = 300;

  /** What a code costs beyond its bytes, with a filter to ask. */
  private static final int SCAN_OVERHEAD = 40;

  private OlderFormatFilter() {}

  /**
   * The choice ignores the recall target, so that a lower one is never slower. Stock queries read
   * from every segment anyway, so for them raw vectors are taken to be in memory.
   */
  static boolean passesTooFew(FieldSearch search, @Nullable Enlistment enlistment) {
    double share = search.filter().share();
    ProbeCalibration probing = search.codes().coding().calibration().probing();
    if (share >= 1 || probing instanceof GapCurves) {
      return false;
    }
    FieldEntry entry = search.field().entry();
    double passing = share * entry.size();
    int rawBytes = entry.rawType().bytes(search.field().info());
    double codeBytes = search.codes().model().codeLayout().bytes();
    if (enlistment != null) {
      return passing <= enlistment.shareOfIndex() * ExactScan.BATCH
          || passing * (PAGE + rawBytes) <= entry.size() * codeBytes;
    }
    int usual =
        probing instanceof Format2Gaps gaps ? gaps.scanned() : ((Format1Budgets) probing).scanned();
    double scanned = Math.min(entry.size(), usual / Math.sqrt(share));
    return (passing - ExactScan.BATCH) * (CACHE_MISS + rawBytes)
        <= scanned * (codeBytes + SCAN_OVERHEAD);
  }
}
