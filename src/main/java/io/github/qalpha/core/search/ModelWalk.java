package io.github.qalpha.core.search;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks one model's lists, nearest first, for the segments that share the model. */
final class ModelWalk {
  private final CodedQuery query;
  private final int layers;
  private final ListRanking lists;
  private final List<SegmentProbe> segments = new ArrayList<>();
  private @Nullable ListScanner scanner;
  private ListRanking.Entry current;
  private int rank;
  private boolean pastLast;

  ModelWalk(SegmentProbe first) {
    this.query = first.query();
    this.layers = layersOf(first);
    this.lists = query.lists();
    this.current = lists.nearest();
    segments.add(first);
  }

  private static int layersOf(SegmentProbe probe) {
    return probe.segment().effort().layersOf(probe.query().model());
  }

  /** Takes the segment along if one scorer serves both. */
  boolean admit(SegmentProbe probe) {
    return probe.query().equals(query) && layersOf(probe) == layers && segments.add(probe);
  }

  /** The segments that still probe; the caller removes those that stop. */
  List<SegmentProbe> segments() {
    return segments;
  }

  CodedQuery query() {
    return query;
  }

  void advance() {
    ListRanking.Entry next = lists.at(++rank);
    pastLast = next == null;
    current = next == null ? current : next;
  }

  boolean ended() {
    return pastLast || segments.isEmpty();
  }

  int list() {
    return current.list();
  }

  float listScore() {
    return current.score();
  }

  double closeness() {
    return current.closeness();
  }

  /** The closeness of the first list. */
  double nearest() {
    return lists.nearest().closeness();
  }

  /** The scanner of the search's own thread. */
  ListScanner scanner(Candidates candidates, Pace pace) {
    if (scanner == null) {
      scanner = new ListScanner(query, query.scorer(layers), candidates, pace);
    }
    return scanner;
  }

  ListScanner newScanner(Candidates candidates, Pace pace) {
    return new ListScanner(query, query.newScorer(layers), candidates, pace);
  }
}
