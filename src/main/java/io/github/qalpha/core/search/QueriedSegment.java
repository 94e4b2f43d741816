package io.github.qalpha.core.search;

import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.ListRanking;
import io.github.qalpha.core.scan.Outliers;
import io.github.qalpha.core.scan.ScannedSegment;
import io.github.qalpha.core.scan.SearchedModel;
import io.github.qalpha.core.scan.SlotFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * A segment with the query under its model.
 *
 * @param scoresOutliers whether its outliers are scored exactly, and so left out of the scan
 */
record QueriedSegment(
    SearchedSegment segment, ListRanking lists, ScannedSegment scanned, boolean scoresOutliers) {
  /** Segments of one model share its ranking, and models of one quantizer their table. */
  static List<QueriedSegment> of(
      List<SearchedSegment> segments, Function<SearchedModel, CodedQuery> coder) {
    List<ListRanking> rankings = new ArrayList<>();
    List<QueriedSegment> queried = new ArrayList<>();
    int firstNumber = 0;
    for (SearchedSegment segment : segments) {
      CodeIndex index = segment.index();
      ListRanking lists = ranking(index.shared(), rankings, coder);
      boolean outliers =
          index.outliers().length > 0
              && !segment.parameters().fromCodes()
              && Outliers.matterTo(lists.query());
      SlotFilter filter = outliers ? segment.filter().without(index.outliers()) : segment.filter();
      ScannedSegment scanned =
          new ScannedSegment(
              index.cells(), segment.store(), filter, firstNumber, segment.parameters().prune());
      queried.add(new QueriedSegment(segment, lists, scanned, outliers));
      firstNumber = Math.addExact(firstNumber, segment.size());
    }
    return queried;
  }

  private static ListRanking ranking(
      SearchedModel model, List<ListRanking> known, Function<SearchedModel, CodedQuery> coder) {
    CodedQuery twin = null;
    for (ListRanking lists : known) {
      if (lists.query().shared().equals(model)) {
        return lists;
      } else if (lists.query().sharesTableWith(model)) {
        twin = lists.query();
      }
    }
    known.add(new ListRanking(twin == null ? coder.apply(model) : twin.under(model)));
    return known.getLast();
  }
}
