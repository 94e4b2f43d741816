package io.github.qalpha.core.search;

import org.jspecify.annotations.Nullable;

/** How far one segment has been probed, and whether that is enough. */
final class SegmentProbe {
  private final SearchedSegment segment;
  private final CodedQuery query;
  private final int firstNumber;
  private final SlotFilter filter;
  private final int k;
  private final double greatestGap;
  private final double greatestMargin;
  private final double ceiling;
  private final double workPerRecord;
  private final @Nullable Format1Budget format1;
  private int records;

  /** What counts towards a quota: under a filter, only lists from the one that brought k. */
  private int countedLists;

  private int countedRecords;

  /** The segment's records have the candidate numbers from {@code firstNumber}. */
  SegmentProbe(
      SearchedSegment segment, CodedQuery query, int firstNumber, SlotFilter filter, int k) {
    this.segment = segment;
    this.query = query;
    this.firstNumber = firstNumber;
    this.filter = filter;
    this.k = k;
    Calibration calibration = segment.calibration();
    double recall = segment.effort().recall();
    this.greatestGap = StopRule.greatestGap(calibration, recall);
    this.greatestMargin = StopRule.greatestMargin(calibration, recall);
    this.ceiling = query.ceiling(calibration);
    this.workPerRecord = StopRule.work(1.0 / segment.size(), k);
    Format1Curves old = calibration.format1();
    this.format1 = old == null ? null : new Format1Budget(old, recall, k, filter.share());
  }

  SearchedSegment segment() {
    return segment;
  }

  CodedQuery query() {
    return query;
  }

  int firstNumber() {
    return firstNumber;
  }

  SlotFilter filter() {
    return filter;
  }

  boolean rescoresOnEvidence() {
    return segment.effort().rescoresOnEvidence();
  }

  double greatestMargin() {
    return greatestMargin;
  }

  /** The span of the candidates that may come to be rescored. */
  Span span() {
    float usual = segment.calibration().span();
    return rescoresOnEvidence() && usual < Calibration.NO_SPAN
        ? new Span(usual * greatestMargin, ceiling)
        : Span.ENDLESS;
  }

  /** The {@link Calibration#span} that would just have kept a candidate. */
  double spanFor(double closeness, double kth) {
    return Span.downTo(closeness, kth, ceiling).share() / greatestMargin;
  }

  /** The mean squared error of the model's codes, in the user's units. */
  double codingError() {
    double scale = query.model().space().centering().scale();
    return query.model().fit().meanError() * scale * scale;
  }

  boolean exhausted() {
    return records == segment.size();
  }

  void visited(int size, boolean hadK) {
    if (!hadK && filter.share() < 1) {
      countedLists = 0;
      countedRecords = 0;
    }
    records += size;
    countedLists++;
    countedRecords += size;
  }

  /** All three are closenesses: of the nearest list, the next list, and the k-th best candidate. */
  double gap(double nearest, double next, double kth) {
    if (records == 0 || kth == Double.NEGATIVE_INFINITY) {
      return 0;
    }
    return StopRule.gap(ceiling - nearest, ceiling - next, ceiling - kth, records * workPerRecord);
  }

  boolean wantsMore(double nearest, double next, double kth) {
    if (kth == Double.NEGATIVE_INFINITY) {
      return true;
    }
    Quota quota = segment.effort().quota();
    if (quota != null) {
      return !quota.isMet(countedLists, countedRecords, k, filter.share());
    }
    return (format1 != null && !format1.isSpent(countedRecords, distanceRatio(nearest, next)))
        || Math.min(gap(nearest, next, kth), Float.MAX_VALUE) <= greatestGap;
  }

  private double distanceRatio(double nearest, double next) {
    return query.byDistance() && nearest < ceiling ? (ceiling - next) / (ceiling - nearest) : 1;
  }
}
