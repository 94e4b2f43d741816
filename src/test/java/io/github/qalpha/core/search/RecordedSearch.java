package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** A search of one segment in memory, which notes every vector that it reads. */
final class RecordedSearch implements Results, SearchedSegment.Rescorer {
  static final int K = 10;

  final List<Integer> read = new ArrayList<>();
  SlotFilter filter = SlotFilter.ALL;
  SearchParameters parameters = SearchParameters.DEFAULT;
  double threshold = Double.NEGATIVE_INFINITY;
  int childrenPerParent = 1;
  long codesScanned;

  private final CodedVectors segment;
  private final Calibration calibration;
  private final float[] query;

  RecordedSearch(CodedVectors segment, Calibration calibration, float[] query) {
    this.segment = segment;
    this.calibration = calibration;
    this.query = query;
  }

  SearchedSegment searched() {
    IntUnaryOperator parents =
        childrenPerParent == 1 ? null : slot -> segment.ordinal(slot) / childrenPerParent;
    return new SearchedSegment(
        segment.index(),
        calibration,
        segment.index().model().fit().meanError(),
        segment.store(),
        segment,
        parents,
        filter,
        parameters,
        this);
  }

  RecordedSearch run() throws IOException {
    CodeSearch search =
        new CodeSearch(
            List.of(searched()), model -> new CodedQuery(model, query), this, Tuning.DEFAULT);
    search.run();
    codesScanned = search.codesScanned();
    return this;
  }

  /** The best child of each of the best parents among some vectors. */
  private List<Integer> best(IntStream ordinals) {
    Set<Integer> parents = new HashSet<>();
    return ordinals
        .mapToObj(ordinal -> Ranked.of((float) segment.similarity(query, ordinal), ordinal))
        .filter(entry -> Ranked.score(entry) > threshold)
        .sorted(Comparator.reverseOrder())
        .map(Ranked::index)
        .filter(ordinal -> parents.add(ordinal / childrenPerParent))
        .limit(K)
        .toList();
  }

  double recall() {
    List<Integer> truth =
        best(
            IntStream.range(0, segment.index().vectors())
                .filter(ordinal -> filter.accepts(segment.slot(ordinal, 0))));
    return truth.stream().filter(read::contains).count() / (double) truth.size();
  }

  @Override
  public int k() {
    return K;
  }

  @Override
  public double minCompetitive() {
    List<Integer> best = best(read.stream().mapToInt(Integer::intValue));
    return best.size() < K ? threshold : segment.similarity(query, best.getLast());
  }

  @Override
  public double[] collect(CodedQuery coded, int[] slots) {
    Arrays.stream(slots).map(segment::ordinal).forEach(read::add);
    return Arrays.stream(slots)
        .mapToDouble(slot -> segment.similarity(query, segment.ordinal(slot)))
        .toArray();
  }
}
