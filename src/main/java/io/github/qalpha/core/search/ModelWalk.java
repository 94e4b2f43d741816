package io.github.qalpha.core.search;

import io.github.qalpha.core.partition.Partition.Probe;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks one model's lists, nearest first, for the segments that share the model. */
final class ModelWalk {
  private final CodedQuery query;
  private final CodeIndex index;
  private final int layers;
  private final Probe lists;
  private final float firstScore;
  private final double nearest;
  private final List<SegmentProbe> segments = new ArrayList<>();
  private @Nullable ListScanner scanner;
  private int list;
  private double closeness;

  ModelWalk(SegmentProbe first) {
    this.query = first.query();
    this.index = first.segment().index();
    this.layers = layersOf(first);
    this.lists = query.probe();
    advance();
    this.firstScore = lists.score();
    this.nearest = closeness;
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
    list = lists.next();
    closeness = list < 0 ? Double.NEGATIVE_INFINITY : query.closeness(lists.promise());
  }

  boolean ended() {
    return list < 0 || segments.isEmpty();
  }

  int list() {
    return list;
  }

  float listScore() {
    return lists.score();
  }

  double closeness() {
    return closeness;
  }

  /** The closeness of the first list. */
  double nearest() {
    return nearest;
  }

  /** The scanner of the search's own thread. */
  ListScanner scanner(Candidates candidates, Pace pace) {
    if (scanner == null) {
      scanner = newScanner(candidates, pace);
    }
    return scanner;
  }

  ListScanner newScanner(Candidates candidates, Pace pace) {
    return new ListScanner(query, query.scorer(index, layers, firstScore), candidates, pace);
  }
}
