package io.github.qalpha.core.search;

/** How far one segment has been probed, and whether that is enough. */
final class SegmentProbe {
  private final SearchedSegment segment;
  private final CodedQuery query;
  private final int firstNumber;
  private final SlotFilter filter;
  private final double greatestGap;
  private final double greatestMargin;
  private final double ceiling;
  private int records;

  /** What counts towards a quota: under a filter, only lists from the one that brought k. */
  private int countedLists;

  private int countedRecords;

  /** It shrinks as lists get farther, until a search for ten results would stop. */
  private double format1Budget;

  private boolean format1BudgetSettled;

  /** The segment's records have the candidate numbers from {@code firstNumber}. */
  SegmentProbe(SearchedSegment segment, CodedQuery query, int firstNumber, SlotFilter filter) {
    this.segment = segment;
    this.query = query;
    this.firstNumber = firstNumber;
    this.filter = filter;
    this.greatestGap = StopRule.greatestGap(segment.calibration(), segment.effort().recall());
    this.greatestMargin =
        segment.effort().rescoresOnEvidence()
            ? StopRule.greatestMargin(segment.calibration(), segment.effort().recall())
            : -1;
    this.ceiling = query.ceiling(segment.calibration());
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

  /** Negative if the options fix the depth of rescoring. */
  double greatestMargin() {
    return greatestMargin;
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
  double gap(double nearest, double next, double kth, int k) {
    if (records == 0 || kth == Double.NEGATIVE_INFINITY) {
      return 0;
    }
    double work = StopRule.work(records / (double) segment.size(), k);
    return StopRule.gap(ceiling - nearest, ceiling - next, ceiling - kth, work);
  }

  boolean wantsMore(double nearest, double next, double kth, int k) {
    if (kth == Double.NEGATIVE_INFINITY) {
      return true;
    }
    Quota quota = segment.effort().quota();
    double accepted = segment.filter().share();
    if (quota != null) {
      return !quota.isMet(countedLists, countedRecords, k, accepted);
    }
    boolean owed = owesFormat1Budget(nearest, next, k);
    return owed || Math.min(gap(nearest, next, kth, k), Float.MAX_VALUE) <= greatestGap;
  }

  private boolean owesFormat1Budget(double nearest, double next, int k) {
    Format1Curves old = segment.calibration().format1();
    if (old == null) {
      return false;
    } else if (!format1BudgetSettled) {
      double ratio =
          query.byDistance() && nearest < ceiling ? (ceiling - next) / (ceiling - nearest) : 1;
      format1Budget = old.records(segment.effort().recall(), ratio);
      format1BudgetSettled = countedRecords >= format1Budget;
    }
    return countedRecords < Format1Curves.grown(format1Budget, k, filter.share());
  }
}
