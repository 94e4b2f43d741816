package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.scan.Candidates;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodeStore;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.ListRanking;
import io.github.qalpha.core.scan.ListScanner;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import java.io.IOException;
import java.util.List;

/** Ranks one segment's codes without rescoring any, as the paper's experiments do. */
public final class CodeRanking {
  private CodeRanking() {}

  /**
   * The best slots as {@link Ranked} values; of all lists, unless the parameters fix the probes.
   */
  public static long[] of(
      CodeIndex index, CodeStore store, float[] query, SearchParameters parameters, int count)
      throws IOException {
    SearchedSegment segment =
        new SearchedSegment(
            index,
            Calibration.unmeasured(0),
            0,
            store,
            SlotFilter.ALL,
            parameters.scoredFromCodes(true),
            (unused, slots) -> new double[slots.length]);
    List<QueriedSegment> queried =
        QueriedSegment.of(List.of(segment), model -> new CodedQuery(model, query));
    Candidates candidates = new Candidates(queried.getFirst().lists().query(), 1, count);
    ListWalk walk = ListWalk.of(queried, candidates, Tuning.DEFAULT).getFirst();
    ListScanner scanner = new ListScanner(walk.lists(), walk.layers(), candidates, () -> false);
    while (walk.wantsNext(candidates.kth())) {
      ListRanking.Entry list = walk.lists().at(walk.rank());
      walk.advance();
      scanner.scan(list, walk.segments());
    }
    return candidates.ranked();
  }
}
