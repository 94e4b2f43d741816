package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.search.SearchedSegment.Rescorer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * One query's search of the codes of any number of segments: {@link Probing}, then {@link
 * Rescoring}, each for as long as the {@link StopRule} says.
 */
public final class CodeSearch {
  private final List<SearchedSegment> segments;
  private final Results results;
  private final List<CodedQuery> queries;
  private final Rescoring rescoring;
  private int size;

  /** Takes at least one segment. Those that share a model share the work that depends on it. */
  public CodeSearch(List<SearchedSegment> segments, float[] query, Results results) {
    this(segments, coded(segments, query), results);
  }

  private CodeSearch(List<SearchedSegment> segments, List<CodedQuery> queries, Results results) {
    this.segments = segments;
    this.queries = queries;
    this.results = results;
    this.rescoring = new Rescoring(results);
    for (SearchedSegment segment : segments) {
      size += segment.size();
    }
  }

  /** For a caller that brings its query to one segment at a time. They share that work too. */
  public static CodeSearch inTurn(SearchedSegment segment, float[] query, Results results) {
    return new CodeSearch(
        List.of(segment), List.of(segment.index().shared().recalled(query)), results);
  }

  private static List<CodedQuery> coded(List<SearchedSegment> segments, float[] query) {
    IdentityHashMap<SearchedModel, CodedQuery> byModel = new IdentityHashMap<>(segments.size());
    List<CodedQuery> queries = new ArrayList<>();
    for (SearchedSegment segment : segments) {
      queries.add(
          byModel.computeIfAbsent(segment.index().shared(), model -> new CodedQuery(model, query)));
    }
    return queries;
  }

  public void run() throws IOException {
    searchUntilSure();
  }

  /** Searches one segment, and returns the {@link Calibration#span} that it needed. */
  double runForSpan() throws IOException {
    double kth = searchUntilSure().kth();
    SegmentProbe probe = probes(results.k()).get(0);
    return probe.spanFor(rescoring.leastInDoubt(probe), kth);
  }

  /** Returns the candidates of its last scan. */
  private Candidates searchUntilSure() throws IOException {
    collectOutliers();
    // Results may need more vectors than k: many children of a parent, or all above a threshold.
    int wanted = Math.min(results.k(), size);
    long leastCapacity = 0;
    while (true) {
      List<SegmentProbe> probes = probes(wanted);
      int depth = depth(wanted);
      long capacity = Math.max(leastCapacity, capacity(wanted, depth));
      Room room = room(depth, capacity, leastCapacity == 0 ? span(probes) : Span.ENDLESS);
      Candidates candidates = new Probing(probes, results, wanted, room).run();
      boolean deepEnough = rescoring.run(probes, candidates, depth);
      long needed =
          results.bar() == Double.NEGATIVE_INFINITY
              ? 3L * Math.max(wanted, rescoring.scored())
              : rescoring.aboveBar();
      boolean wideEnough =
          needed <= 2L * wanted || probes.stream().allMatch(SegmentProbe::exhausted);
      if ((deepEnough && wideEnough) || results.room() <= 0 || results.timedOut()) {
        return candidates;
      }
      wanted = Math.clamp(needed, wanted, size);
      leastCapacity =
          Math.min(size + 1L, (deepEnough ? 1L : 4L) * Math.max(capacity, rescoring.scored()));
    }
  }

  /** The slots of a segment that are best by their codes alone, as {@link Ranked} values. */
  public static long[] shortlist(
      CodeIndex index, RecordStore store, float[] query, Effort effort, int count)
      throws IOException {
    Rescorer none = (unused, slots) -> new double[slots.length];
    SearchedSegment segment =
        new SearchedSegment(index, Calibration.unmeasured(0), store, SlotFilter.ALL, effort, none);
    SegmentProbe probe =
        new SegmentProbe(segment, new CodedQuery(index.shared(), query), 0, SlotFilter.ALL, 1);
    return new Probing(List.of(probe), Pace.UNHURRIED, 1, Room.of(count)).run().ranked();
  }

  List<SegmentProbe> probes(int wanted) {
    List<SegmentProbe> probes = new ArrayList<>();
    for (int s = 0, first = 0; s < segments.size(); first += segments.get(s++).size()) {
      SearchedSegment segment = segments.get(s);
      SlotFilter filter =
          hasOutliers(s) ? segment.filter().without(segment.index().outliers()) : segment.filter();
      probes.add(new SegmentProbe(segment, queries.get(s), first, filter, wanted));
    }
    return probes;
  }

  private boolean hasOutliers(int s) {
    SearchedSegment segment = segments.get(s);
    return segment.index().outliers().length > 0
        && !segment.effort().fromCodes()
        && Outliers.matter(segment.index().model().space().metric(), queries.get(s).centered());
  }

  private void collectOutliers() throws IOException {
    for (int s = 0; s < segments.size(); s++) {
      SearchedSegment segment = segments.get(s);
      if (hasOutliers(s)) {
        int[] slots =
            Arrays.stream(segment.index().outliers())
                .filter(segment.filter()::accepts)
                .limit(Math.max(0, results.room()))
                .toArray();
        segment.rescorer().prefetch(slots);
        segment.rescorer().collect(queries.get(s), slots);
      }
    }
  }

  /** The first wave of rescoring: what the options ask for, or enough to see the errors. */
  private int depth(int wanted) {
    double depth = 0;
    for (SearchedSegment segment : segments) {
      Effort effort = segment.effort();
      Format1Curves old = segment.calibration().format1();
      if (effort.oversample() > 0) {
        depth = Math.max(depth, Math.ceil(wanted * effort.oversample()));
      } else if (effort.fromCodes()) {
        // Stored norms and byte tables only nearly give the order of the decoded vectors.
        depth = Math.max(depth, Math.max(1.3 * wanted, Calibration.K));
      } else {
        depth =
            Math.max(
                depth,
                old == null ? StopRule.firstWave(wanted) : old.depth(effort.recall(), wanted));
      }
    }
    return (int) Math.min(depth, size);
  }

  /** Room for what an awkward query rescores, so that few have to scan twice. */
  private int capacity(int wanted, int depth) {
    double capacity = depth;
    for (SearchedSegment segment : segments) {
      Effort effort = segment.effort();
      if (effort.rescoresOnEvidence()) {
        double usual = StopRule.usualDepth(segment.calibration(), wanted);
        capacity = Math.max(capacity, Math.max(2.0 * depth, 3 * usual));
      }
    }
    return (int) Math.min(capacity, size + 1.0);
  }

  private static Span span(List<SegmentProbe> probes) {
    Span widest = probes.get(0).span();
    for (SegmentProbe probe : probes) {
      widest = widest.union(probe.span());
    }
    return widest;
  }

  /** Room that a span leaves empty costs nothing, so with one there is enough for hard queries. */
  private Room room(int depth, long capacity, Span span) {
    return new Room(depth, (int) Math.min(size + 1L, (span.isEndless() ? 1 : 8) * capacity), span);
  }
}
