package io.github.qalpha.core.calibration;

import io.github.qalpha.core.calibration.Calibrator.Query;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.ListRanking;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.GapCurves;
import io.github.qalpha.core.stop.GapCurves.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the gap at which a search would reach each true neighbour's list. It needs no scan. */
record GapSampler(Calibrator segment, float longest) {
  private static final int FEWEST_SAMPLES_FOR_A_KNOT = 500;

  /** A multi-index has millions of lists. A neighbour beyond so many is taken to need them all. */
  private static final int MOST_LISTS = 1 << 16;

  /** Where a list comes in a query's ranking. */
  private record Place(double distance, double shareBefore) {}

  GapCurves curves() {
    if (segment.index().cells().lists() == 1) {
      return GapCurves.UNMEASURED;
    }
    List<Sample> plain = new ArrayList<>();
    List<Sample> hiding = new ArrayList<>();
    for (Query query : segment.queries()) {
      segment.workers().checkAborted();
      sample(query, plain, hiding);
    }
    // No search gets less than the plain ones need, however near its k-th best. Half of those have
    // their nearest hidden, since a document has siblings that a real query lacks.
    List<List<Sample>> groups = new ArrayList<>();
    if (plain.size() >= FEWEST_SAMPLES_FOR_A_KNOT) {
      groups.add(plain);
    }
    hiding.sort(Comparator.comparingDouble(Sample::kthDistance));
    int count =
        Math.min(
            segment.tuning().hiddenDepths().size() - 2, hiding.size() / FEWEST_SAMPLES_FOR_A_KNOT);
    for (int group = 0; group < count; group++) {
      groups.add(
          hiding.subList(group * hiding.size() / count, (group + 1) * hiding.size() / count));
    }
    return GapCurves.fit(segment.tuning().workExponent(), groups);
  }

  private static @Nullable Place nearest(Map<Integer, Place> reached, int[] lists) {
    Place nearest = null;
    for (int list : lists) {
      Place place = reached.get(list);
      nearest =
          place != null && (nearest == null || place.shareBefore() < nearest.shareBefore())
              ? place
              : nearest;
    }
    return nearest;
  }

  private void sample(Query query, List<Sample> plain, List<Sample> hiding) {
    CodeIndex index = segment.index();
    float[] vector = segment.vectors().apply(query.ordinal()).clone();
    ListRanking lists = new ListRanking(new CodedQuery(index.shared(), vector));
    double max = lists.query().maxSimilarity(longest);
    double toNearest = Math.max(0, max - lists.at(0).similarity());
    double own = segment.similarity(vector, query.ordinal());
    Map<Integer, Place> places = new HashMap<>();
    int passed = 0;
    double farthest = 0;
    int mostLists = index.model().hasSegmentLists() ? index.cells().lists() : MOST_LISTS;
    for (int hidden : segment.tuning().hiddenDepths()) {
      int[] answers = query.neighboursAfter(hidden);
      double kth =
          answers.length == 0 ? own : segment.similarity(vector, answers[answers.length - 1]);
      // Copies of the query are found without effort, and a real query may have none.
      if (kth == own) {
        continue;
      }
      double toKth = Math.max(0, max - kth);
      for (int answer : answers) {
        // So are near copies, and they would hide what the other neighbours need.
        if (max - segment.similarity(vector, answer) < toKth / 2) {
          continue;
        }
        int[] slots = segment.slotsOf(answer);
        int[] holders = Arrays.stream(slots).map(index.cells()::listOf).toArray();
        Place place = nearest(places, holders);
        while (place == null && places.size() < mostLists) {
          ListRanking.Entry next = lists.at(places.size());
          // Lists come only nearly in order, and a search may stop at any farther one before this.
          farthest = Math.max(farthest, max - next.similarity());
          places.put(next.list(), new Place(farthest, passed / (double) index.cells().size()));
          passed += index.cells().listSize(next.list());
          place = nearest(places, holders);
        }
        double gap =
            place == null
                ? Double.POSITIVE_INFINITY
                : GapCurves.gap(
                    toNearest,
                    place.distance(),
                    toKth,
                    place.shareBefore(),
                    segment.tuning().workExponent());
        if (!index.isOutlier(slots[0])) {
          (hidden <= Calibration.K ? plain : hiding)
              .add(new Sample(GapCurves.kthDistance(toNearest, toKth), gap));
        }
      }
    }
  }
}
