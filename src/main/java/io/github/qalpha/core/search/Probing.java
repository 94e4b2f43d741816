package io.github.qalpha.core.search;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Scans the lists of all segments, nearest first, for as long as each segment wants more. */
final class Probing {
  /** A scan this long is worth sharing among threads. */
  private static final int RECORDS_BEFORE_ROUNDS = 1 << 17;

  private final List<ModelWalk> walks = new ArrayList<>();
  private final Pace pace;
  private final Candidates candidates;
  private long records;
  private boolean timedOut;

  /** The list that brought the k-th candidate. Nearer ones, which a filter emptied, say nothing. */
  private double firstFruitful;

  /** A list that is to be scanned in a round. */
  private record Visit(ModelWalk walk, int list, float score) {}

  Probing(List<SegmentProbe> segments, Pace pace, int k, Room room) {
    for (SegmentProbe segment : segments) {
      int walk = 0;
      while (walk < walks.size() && !walks.get(walk).admit(segment)) {
        walk++;
      }
      if (walk == walks.size()) {
        walks.add(new ModelWalk(segment));
      }
    }
    this.pace = pace;
    this.candidates = new Candidates(nearestWalk().query(), k, room);
  }

  Candidates run() throws IOException {
    while (!ended()) {
      if (records < RECORDS_BEFORE_ROUNDS) {
        scanNextList();
      } else {
        scanRound();
      }
    }
    return candidates;
  }

  Candidates candidates() {
    return candidates;
  }

  boolean ended() {
    return timedOut || walks.isEmpty();
  }

  ModelWalk nearestWalk() {
    ModelWalk nearest = walks.get(0);
    for (int i = 1; i < walks.size(); i++) {
      nearest = walks.get(i).closeness() > nearest.closeness() ? walks.get(i) : nearest;
    }
    return nearest;
  }

  /** The gap that a segment sees before the next list of its walk. */
  double gap(ModelWalk walk, SegmentProbe segment) {
    return segment.gap(Math.min(walk.nearest(), firstFruitful), walk.closeness(), candidates.kth());
  }

  void scanNextList() throws IOException {
    ModelWalk walk = nearestWalk();
    // Backwards, since a segment that stops is removed.
    for (int i = walk.segments().size() - 1; i >= 0 && !timedOut; i--) {
      SegmentProbe segment = walk.segments().get(i);
      if (visits(walk, i)) {
        timedOut = !walk.scanner(candidates, pace).scan(segment, walk.list(), walk.listScore());
      }
    }
    advance(walk);
  }

  /**
   * Plans half as much again as has been scanned, and scans it with a task for each segment. The
   * plan and each task start from what was known before, so threads cannot change the outcome.
   */
  private void scanRound() throws IOException {
    Map<SegmentProbe, List<Visit>> plan = new LinkedHashMap<>();
    for (long goal = records + records / 2; records < goal && !ended(); ) {
      ModelWalk walk = nearestWalk();
      for (int i = walk.segments().size() - 1; i >= 0; i--) {
        SegmentProbe segment = walk.segments().get(i);
        if (visits(walk, i)) {
          plan.computeIfAbsent(segment, unused -> new ArrayList<>())
              .add(new Visit(walk, walk.list(), walk.listScore()));
        }
      }
      advance(walk);
    }
    List<Callable<Candidates>> tasks = new ArrayList<>();
    plan.forEach((segment, visits) -> tasks.add(() -> scan(segment, visits)));
    pace.invokeAll(tasks).forEach(candidates::addAll);
    timedOut = pace.timedOut();
  }

  private Candidates scan(SegmentProbe segment, List<Visit> visits) throws IOException {
    Candidates found = candidates.branch();
    ListScanner scanner = visits.get(0).walk().newScanner(found, pace);
    for (Visit visit : visits) {
      if (!scanner.scan(segment, visit.list(), visit.score())) {
        break;
      }
    }
    return found;
  }

  /** Whether a walk's segment takes the walk's next list; if it wants no more, it leaves. */
  private boolean visits(ModelWalk walk, int position) {
    SegmentProbe segment = walk.segments().get(position);
    int size = segment.segment().index().cells().listSize(walk.list());
    if (size == 0) {
      return false;
    }
    double kth = candidates.kth();
    boolean hasK = kth > Double.NEGATIVE_INFINITY;
    firstFruitful = hasK ? firstFruitful : walk.closeness();
    boolean wanted =
        segment.wantsMore(Math.min(walk.nearest(), firstFruitful), walk.closeness(), kth);
    if (wanted) {
      segment.visited(size, hasK);
      records += size;
    }
    if (!wanted || segment.exhausted()) {
      walk.segments().remove(position);
    }
    return wanted;
  }

  private void advance(ModelWalk walk) {
    if (!walk.ended()) {
      walk.advance();
    }
    if (walk.ended()) {
      walks.remove(walk);
    }
  }
}
