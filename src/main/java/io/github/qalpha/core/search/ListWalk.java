package io.github.qalpha.core.search;

import io.github.qalpha.core.scan.Candidates;
import io.github.qalpha.core.scan.ListRanking;
import io.github.qalpha.core.scan.ScannedSegment;
import io.github.qalpha.core.stop.Format1Budgets;
import io.github.qalpha.core.stop.ProbeCalibration;
import io.github.qalpha.core.stop.ProbeRule;
import io.github.qalpha.core.stop.Probes;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import java.util.ArrayList;
import java.util.List;

/**
 * Walks one ranking of lists, nearest first, for segments that probe together. To a search they are
 * one segment, which the largest of them has calibrated best.
 */
final class ListWalk implements ProbeRule.Walk {
  private final ListRanking lists;
  private final List<ScannedSegment> segments = new ArrayList<>();
  private final int layers;
  private final Candidates candidates;
  private final ProbeRule rule;
  private final double maxSimilarity;
  private final boolean filtered;
  private int size;
  private int rank = -1;
  private ListRanking.Entry next;
  private int nextSize;
  private int passed;
  private int passedBeforeKth;
  private int countedLists;
  private int countedVectors;
  private double firstFruitful;

  private ListWalk(List<QueriedSegment> members, Candidates candidates, Tuning tuning) {
    SearchedSegment largest = members.getFirst().segment();
    double accepted = 0;
    for (QueriedSegment member : members) {
      SearchedSegment segment = member.segment();
      segments.add(member.scanned());
      size += segment.size();
      accepted += segment.filter().share() * segment.size();
      largest = segment.size() > largest.size() ? segment : largest;
    }
    accepted /= size;
    SearchParameters asked = largest.parameters();
    Probes probes = asked.probes();
    this.lists = members.getFirst().lists();
    this.layers = asked.layersOf(largest.index().model());
    this.candidates = candidates;
    this.filtered = accepted < 1;
    this.maxSimilarity = lists.query().maxSimilarity(largest.calibration().longest());
    this.rule =
        probes != null
            ? probes.rule(candidates.k(), accepted)
            : largest
                .calibration()
                .probing()
                .rule(asked.recall(), candidates.k(), accepted, tuning);
    this.next = lists.at(0);
    this.firstFruitful = next.similarity();
    findNext();
  }

  static List<ListWalk> of(List<QueriedSegment> segments, Candidates candidates, Tuning tuning) {
    List<List<QueriedSegment>> groups = new ArrayList<>();
    for (QueriedSegment segment : segments) {
      int group = 0;
      while (group < groups.size() && !probeTogether(groups.get(group).getFirst(), segment)) {
        group++;
      }
      if (group == groups.size()) {
        groups.add(new ArrayList<>());
      }
      groups.get(group).add(segment);
    }
    List<ListWalk> walks = new ArrayList<>();
    groups.forEach(members -> walks.add(new ListWalk(members, candidates, tuning)));
    return walks;
  }

  /** Fixed probes and the budgets of format 1 are counted in each segment. */
  private static boolean probeTogether(QueriedSegment one, QueriedSegment other) {
    ProbeCalibration probing = one.segment().calibration().probing();
    return one.lists().equals(other.lists())
        && one.segment().parameters().equals(other.segment().parameters())
        && one.segment().parameters().probes() == null
        && !(probing instanceof Format1Budgets)
        && probing.getClass() == other.segment().calibration().probing().getClass();
  }

  /** Whether to probe the next list, given the similarity of the k-th best so far. */
  boolean wantsNext(double kth) {
    return passed < size
        && (kth == Double.NEGATIVE_INFINITY || rule.probesNext(this, distance(kth)));
  }

  /** Moves past the next list, which is then due to be scanned, and returns its vectors. */
  int advance() {
    if (candidates.kth() == Double.NEGATIVE_INFINITY) {
      firstFruitful = next.similarity();
      passedBeforeKth = passed;
      countedLists = filtered ? 0 : countedLists;
      countedVectors = filtered ? 0 : countedVectors;
    }
    int vectors = nextSize;
    countedLists++;
    countedVectors += vectors;
    passed += vectors;
    findNext();
    return vectors;
  }

  private void findNext() {
    nextSize = 0;
    rank++;
    for (; passed < size; rank++) {
      next = lists.at(rank);
      for (ScannedSegment segment : segments) {
        nextSize += segment.cells().listSize(next.list());
      }
      if (nextSize > 0) {
        return;
      }
    }
  }

  ListRanking lists() {
    return lists;
  }

  List<ScannedSegment> segments() {
    return segments;
  }

  int layers() {
    return layers;
  }

  /** The lists of lower rank have been passed. */
  int rank() {
    return rank;
  }

  double nextSimilarity() {
    return next.similarity();
  }

  private double distance(double similarity) {
    return Math.max(0, maxSimilarity - similarity);
  }

  @Override
  public double toNearest() {
    return distance(lists.at(0).similarity());
  }

  @Override
  public double toNext() {
    return distance(next.similarity());
  }

  @Override
  public double toFirstFruitful() {
    return distance(firstFruitful);
  }

  @Override
  public double shareScanned() {
    return passed / (double) size;
  }

  @Override
  public int passedBeforeKth() {
    return passedBeforeKth;
  }

  @Override
  public int countedLists() {
    return countedLists;
  }

  @Override
  public int countedVectors() {
    return countedVectors;
  }

  @Override
  public double recentShareOfBest(double share) {
    return candidates.recentShareOfBest(share);
  }
}
