package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Ranked;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** Gives the best candidates their final scores, in waves whose reads are in flight together. */
final class Rescoring {
  /** So many in a row with one estimate and one score show that the rest of the row are copies. */
  private static final int COPIES = 8;

  private static final int LARGEST_WAVE = 1 << 10;

  private final Results results;
  private final CodeErrors errors = new CodeErrors();
  private int[] numbers = new int[0];
  private double[] scores = new double[0];
  private float lastEstimate;
  private int repeats;

  Rescoring(Results results) {
    this.results = results;
  }

  int scored() {
    return numbers.length;
  }

  /** The vectors that reach the bar: more than k if the results keep one child of each parent. */
  int aboveBar() {
    double bar = results.bar();
    int above = 0;
    for (double score : scores) {
      above += score > bar ? 1 : 0;
    }
    return above;
  }

  /**
   * Rescores at least {@code depth} candidates, and on while the results have room.
   *
   * @param margin the greatest {@link StopRule#margin} that is rescored; negative to stop there
   * @return false if it would have gone on past the candidates that were kept
   */
  boolean run(List<SegmentProbe> segments, Candidates candidates, int depth, double margin)
      throws IOException {
    long[] ranked = notScored(candidates.ranked());
    int next = 0;
    while (true) {
      boolean late = results.timedOut();
      next = pastCopies(ranked, next);
      int wanted;
      if (late) {
        wanted = results.k() - scored();
      } else if (scored() < depth) {
        wanted = Math.min(depth - scored(), LARGEST_WAVE);
      } else {
        boolean full = results.bar() > Double.NEGATIVE_INFINITY;
        int doubtful = !full ? scored() : doubtful(candidates, ranked, next, margin);
        // The errors seen so far say little about many times as many.
        wanted = Math.min(doubtful, Math.min(scored(), LARGEST_WAVE));
      }
      wanted = (int) Math.min(wanted, results.room());
      if (wanted <= 0) {
        return true;
      } else if (next == ranked.length) {
        return !candidates.overflowed();
      }
      int end = Math.min(ranked.length, next + wanted);
      collect(segments, candidates, Arrays.copyOfRange(ranked, next, end));
      next = end;
    }
  }

  private long[] notScored(long[] ranked) {
    if (scored() == 0) {
      return ranked;
    }
    int[] done = numbers.clone();
    Arrays.sort(done);
    return Arrays.stream(ranked)
        .filter(entry -> Arrays.binarySearch(done, Ranked.index(entry)) < 0)
        .toArray();
  }

  private int pastCopies(long[] ranked, int from) {
    int next = from;
    if (repeats >= COPIES && scores[scores.length - 1] <= results.bar()) {
      while (next < ranked.length && Ranked.score(ranked[next]) == lastEstimate) {
        next++;
      }
    }
    return next;
  }

  /**
   * How many could still beat the bar. One more than are left, if those that were dropped could.
   */
  private int doubtful(Candidates candidates, long[] ranked, int from, double margin) {
    double bar = results.bar();
    for (int i = from; i < ranked.length; i++) {
      if (StopRule.margin(errors, candidates.scale().closeness(Ranked.score(ranked[i])), bar)
          > margin) {
        return i - from;
      }
    }
    boolean droppedCould =
        repeats < COPIES
            && StopRule.margin(errors, candidates.scale().closeness(lastEstimate), bar) <= margin;
    return ranked.length - from + (droppedCould ? 1 : 0);
  }

  private void collect(List<SegmentProbe> segments, Candidates candidates, long[] wave)
      throws IOException {
    int first = scored();
    numbers = Arrays.copyOf(numbers, first + wave.length);
    scores = Arrays.copyOf(scores, first + wave.length);
    int[] segmentOf = new int[wave.length];
    for (int i = 0; i < wave.length; i++) {
      numbers[first + i] = Ranked.index(wave[i]);
      segmentOf[i] = segments.size() - 1;
      while (segments.get(segmentOf[i]).firstNumber() > numbers[first + i]) {
        segmentOf[i]--;
      }
    }
    Grouping groups = Grouping.of(segmentOf, segments.size());
    int[][] slots = new int[segments.size()][];
    for (int s = 0; s < slots.length; s++) {
      slots[s] = groups.members(s);
      for (int i = 0; i < slots[s].length; i++) {
        slots[s][i] = numbers[first + slots[s][i]] - segments.get(s).firstNumber();
      }
      if (slots[s].length > 0) {
        segments.get(s).segment().rescorer().prefetch(slots[s]);
      }
    }
    for (int s = 0; s < slots.length; s++) {
      if (slots[s].length > 0) {
        SegmentProbe probe = segments.get(s);
        double[] exact = probe.segment().rescorer().collect(probe.query(), slots[s]);
        for (int i = 0; i < exact.length; i++) {
          scores[first + groups.items()[groups.starts()[s] + i]] = exact[i];
        }
      }
    }
    for (int i = 0; i < wave.length; i++) {
      observe(candidates, Ranked.score(wave[i]), first + i);
    }
  }

  private void observe(Candidates candidates, float estimate, int position) {
    boolean copy =
        position > 0 && estimate == lastEstimate && scores[position] == scores[position - 1];
    repeats = copy ? repeats + 1 : 1;
    lastEstimate = estimate;
    if (!copy) {
      errors.add(candidates.scale().closeness(estimate), scores[position]);
    }
  }
}
