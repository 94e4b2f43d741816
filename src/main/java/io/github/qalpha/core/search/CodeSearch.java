package io.github.qalpha.core.search;

import io.github.qalpha.core.scan.Candidates;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.SearchedModel;
import io.github.qalpha.core.stop.ProbeRule;
import io.github.qalpha.core.stop.RescoreRule;
import io.github.qalpha.core.stop.Tuning;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * One query's search of the codes of any number of segments. It probes the nearest lists while a
 * {@link ProbeRule} says so, and rescores the best candidates while the {@link RescoreRule} does.
 */
public final class CodeSearch {
  /** Reads that are in flight together, and between two checks of the timeout. */
  private static final int LARGEST_BATCH = 1 << 10;

  private final Results results;
  private final List<QueriedSegment> segments;
  private final int size;

  /** So many candidates leave nothing out. */
  private final long room;

  private final int k;
  private final RescoreRule rescoreRule;
  private final Candidates candidates;
  private final List<ListWalk> walks;
  private final Scan scan;
  private final Rescoring rescoring;

  /** Whether the results need more vectors than have been rescored, as far as anyone knows. */
  private boolean expectsBetter = true;

  /**
   * Prepares a search of at least one segment.
   *
   * @param coder gives the query under a model
   */
  public CodeSearch(
      List<SearchedSegment> searched,
      Function<SearchedModel, CodedQuery> coder,
      Results results,
      Tuning tuning) {
    this.results = results;
    this.segments = QueriedSegment.of(searched, coder);
    this.size = segments.getLast().scanned().firstNumber() + searched.getLast().size();
    this.room = Math.min(2L * size + 1, Integer.MAX_VALUE - (1 << 17));
    this.k = Math.min(results.k(), size);
    this.rescoreRule = new RescoreRule(forRule(searched), k, tuning);

    Numbering numbering = new Numbering(segments);
    Candidates.Kinship kinship = numbering.kinship();

    int capacity = (int) Math.min(Math.max(rescoreRule.capacity(), results.missing()), room);
    results.reserve((long) capacity * Candidates.BYTES_EACH);
    this.candidates =
        new Candidates(
            segments.getFirst().lists().query(),
            kinship,
            k,
            tuning.recentPool(),
            capacity,
            results.minCompetitive());
    this.walks = ListWalk.of(segments, candidates, tuning);
    this.scan = new Scan(walks, candidates, results);
    this.rescoring = new Rescoring(segments, numbering, candidates, rescoreRule);
  }

  private static List<RescoreRule.Segment> forRule(List<SearchedSegment> segments) {
    List<RescoreRule.Segment> described = new ArrayList<>();
    for (SearchedSegment segment : segments) {
      double scale = segment.index().model().space().centering().scale();
      described.add(
          new RescoreRule.Segment(
              segment.parameters(), segment.calibration(), segment.codingError() * scale * scale));
    }
    return described;
  }

  public void run() throws IOException {
    scoreOutliers();
    do {
      probe();
    } while (rescoreBatch() || probeByExactScores());
  }

  public long codesScanned() {
    return scan.codesScanned();
  }

  /**
   * Scans the nearest list that is still wanted, again and again. Returns whether there was any.
   */
  private boolean probe() throws IOException {
    double minCompetitive = results.minCompetitive();
    boolean[] stopped = new boolean[walks.size()];
    boolean probed = false;
    for (int walk = nearest(stopped); walk >= 0 && !scan.timedOut(); walk = nearest(stopped)) {
      double kth = expectsBetter ? Math.max(minCompetitive, candidates.kth()) : minCompetitive;
      if (walks.get(walk).wantsNext(kth)) {
        scan.take(walk);
        probed = true;
      } else {
        stopped[walk] = true;
      }
    }
    scan.finish();
    return probed;
  }

  /** Estimates may have flattered the k-th best, so exact scores have the last word. */
  private boolean probeByExactScores() throws IOException {
    expectsBetter = false;
    return results.remainingVisits() > 0 && probe();
  }

  /** Returns whether there was anything to do. */
  private boolean rescoreBatch() throws IOException {
    double minCompetitive = results.minCompetitive();
    rescoring.refresh(minCompetitive);
    boolean timedOut = scan.timedOut() || results.timedOut();
    long wanted =
        timedOut
            ? k - rescoring.rescored()
            : rescoreRule.nextBatch(
                rescoring, minCompetitive, rescoring.countAbove(minCompetitive));
    wanted = Math.max(wanted, results.missing());
    long batch = Math.min(Math.min(wanted, LARGEST_BATCH), results.remainingVisits());
    if (!timedOut && batch > 0 && rescoring.needsMoreRoom() && candidates.capacity() < room) {
      scan.repeat((int) Math.min(4L * candidates.capacity(), room));
      return true;
    }
    if (timedOut) {
      scan.abandon();
    }
    if (batch <= 0 || rescoring.size() == 0) {
      return false;
    }
    rescoring.rescore((int) Math.min(batch, rescoring.size()));
    expectMoreIfNeeded();
    return true;
  }

  /** Lucene's own collectors for parents and thresholds need more than k, and do not say so. */
  private void expectMoreIfNeeded() {
    if (rescoring.byParent()) {
      return;
    }
    int competitive = rescoring.countAbove(results.minCompetitive());
    expectsBetter = competitive >= k || rescoring.rescored() < k;
    int expected = (int) Math.min(2L * competitive, size);
    if (competitive >= k && expected > candidates.k()) {
      candidates.track(expected);
    }
  }

  /** The walk whose next list is nearest, or -1 if all have stopped. */
  private int nearest(boolean[] stopped) {
    int nearest = -1;
    for (int walk = 0; walk < stopped.length; walk++) {
      if (!stopped[walk]
          && (nearest < 0
              || walks.get(walk).nextSimilarity() > walks.get(nearest).nextSimilarity())) {
        nearest = walk;
      }
    }
    return nearest;
  }

  private void scoreOutliers() throws IOException {
    for (QueriedSegment queried : segments) {
      if (queried.scoresOutliers()) {
        SearchedSegment segment = queried.segment();
        int[] slots =
            Arrays.stream(segment.index().outliers())
                .filter(segment.filter()::accepts)
                .filter(
                    slot ->
                        segment.index().copies() == 1
                            || slot == segment.slots().slot(segment.slots().ordinal(slot), 0))
                .limit(Math.max(0, results.remainingVisits()))
                .toArray();
        segment.rescorer().prefetch(slots);
        segment.rescorer().collect(queried.lists().query(), slots);
      }
    }
  }
}
