package io.github.qalpha.core.search;

import io.github.qalpha.core.scan.Candidates;
import io.github.qalpha.core.scan.ListRanking;
import io.github.qalpha.core.scan.ListScanner;
import io.github.qalpha.core.scan.ScannedSegment;
import io.github.qalpha.core.stop.ProbeRule;
import io.github.qalpha.core.stop.Probes;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Walks one ranking of lists, nearest first, for segments that probe together. To a search they are
 * one segment, which the largest of them has calibrated best.
 */
final class ListWalk implements ProbeRule.Walk {
  private final ListRanking lists;
  private final List<ScannedSegment> segments = new ArrayList<>();
  private final int layers;
  private final boolean fromCodes;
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

  /** Whether its ranking may leave out lists, since no one else needs them. */
  private final boolean mayRestrict;

  private @Nullable PassingLists passing;

  /** The vectors passed, with their share of those in the lists that were left out. */
  private double progress;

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
    this.fromCodes = asked.fromCodes();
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
    this.mayRestrict =
        members.size() == 1 && probes == null && largest.index().model().hasSegmentLists();
    this.next = lists.at(0);
    findNext();
  }

  private void restrictIfMarked() {
    ScannedSegment only = segments.getFirst();
    long[] marks = mayRestrict && passing == null ? only.filter().marks() : null;
    if (marks != null) {
      passing = PassingLists.ahead(only.cells(), marks, lists, rank);
      lists.restrictTo(passing.lists());
    }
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

  /** Fixed probes are counted in each segment. */
  private static boolean probeTogether(QueriedSegment one, QueriedSegment other) {

    return one.lists().equals(other.lists())
        && one.segment().parameters().equals(other.segment().parameters())
        && one.segment().parameters().probes() == null
        && one.segment().calibration().probing().knots().isEmpty()
            == other.segment().calibration().probing().knots().isEmpty();
  }

  boolean hasNext() {
    return nextSize > 0;
  }

  /** The vectors in the lists that it has moved past. */
  int passed() {
    return passed;
  }

  /** Whether to probe the next list, given the similarity of the k-th best so far. */
  boolean wantsNext(double kth) {
    return hasNext() && (kth == Double.NEGATIVE_INFINITY || rule.probesNext(this, distance(kth)));
  }

  /** Moves past the next list, which is then due to be scanned, and returns its vectors. */
  int advance() {
    if (candidates.kth() == Double.NEGATIVE_INFINITY) {
      passedBeforeKth = (int) (shareScanned() * size);
      countedLists = filtered ? 0 : countedLists;
      countedVectors = filtered ? 0 : countedVectors;
    }
    int vectors = nextSize;
    countedLists++;
    countedVectors += vectors;
    passed += vectors;
    progress += passing == null ? vectors : passing.weight() * vectors;
    findNext();
    return vectors;
  }

  private void findNext() {
    nextSize = 0;
    rank++;
    restrictIfMarked();
    for (; passed < size; rank++) {
      next = lists.at(rank);
      if (next.list() < 0) {
        return;
      } else if (passing != null && !passing.lists().get(next.list())) {
        continue;
      }
      for (ScannedSegment segment : segments) {
        nextSize += segment.cells().listSize(next.list());
      }
      if (nextSize > 0) {
        return;
      }
    }
  }

  ListScanner scanner(Candidates into, BooleanSupplier timedOut) {
    return new ListScanner(lists, layers, fromCodes, into, timedOut);
  }

  /** Whether one scanner can serve both. */
  boolean scansLike(ListWalk other) {
    return lists.equals(other.lists) && layers == other.layers && fromCodes == other.fromCodes;
  }

  List<ScannedSegment> segments() {
    return segments;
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
  public double shareScanned() {
    return Math.min(1, progress / size);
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
