package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Ranked;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** Gives the best candidates their final scores, in waves whose reads are in flight together. */
final class Rescoring {
  private static final int LARGEST_WAVE = 1 << 10;

  private final Results results;
  private final CodeErrors errors = new CodeErrors();
  private int[] numbers = new int[0];
  private double[] scores = new double[0];

  /** The sum of {@link SegmentProbe#codingError} over the candidates scored. */
  private double codingErrors;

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
   * Rescores the best {@code depth}, then on while the results have room for more, and then those
   * that the {@link StopRule} finds in doubt.
   *
   * @return false if it would have gone on past the candidates that were kept
   */
  boolean run(List<SegmentProbe> segments, Candidates candidates, int depth) throws IOException {
    long[] waiting = notScored(candidates.ranked());
    int next = 0;
    while (true) {
      next = pastCopies(candidates, waiting, next);
      // The errors seen so far say little about many times as many.
      int most = errors.amongCopies() ? CodeErrors.COPIES : Math.min(scored(), LARGEST_WAVE);
      int wanted;
      if (results.timedOut()) {
        wanted = results.k() - scored();
      } else if (scored() < depth) {
        wanted = Math.min(depth - scored(), LARGEST_WAVE);
      } else if (results.bar() == Double.NEGATIVE_INFINITY) {
        wanted = Math.min(scored(), LARGEST_WAVE);
      } else if (errors.amongCopies()
          && errors.areTooFew()
          && segments.stream().anyMatch(SegmentProbe::rescoresOnEvidence)) {
        wanted = CodeErrors.COPIES;
      } else {
        wanted = bringDoubtfulForward(segments, candidates, waiting, next, most);
        if (wanted == 0) {
          return !candidates.overflowed() || !droppedAreDoubtful(segments, candidates);
        }
      }
      wanted = (int) Math.min(wanted, results.room());
      if (wanted <= 0) {
        return true;
      } else if (next == waiting.length) {
        return !candidates.overflowed();
      }
      int end = Math.min(waiting.length, next + wanted);
      collect(segments, candidates, Arrays.copyOfRange(waiting, next, end));
      next = end;
    }
  }

  /** The closeness of an estimate down to which a segment's candidates are in doubt. */
  double leastInDoubt(SegmentProbe segment) {
    return StopRule.estimateAt(errors.line(), allowance(segment), results.bar());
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

  private int pastCopies(Candidates candidates, long[] ranked, int from) {
    int next = from;
    while (next < ranked.length
        && errors.isVainCopy(candidates.closeness(ranked[next]), results.bar())) {
      next++;
    }
    return next;
  }

  /** Moves candidates that could still beat the bar to {@code from}, in order, and counts them. */
  private int bringDoubtfulForward(
      List<SegmentProbe> segments, Candidates candidates, long[] waiting, int from, int most) {
    double bar = results.bar();
    CodeErrors.Line line = errors.line();
    double[] allowances = new double[segments.size()];
    double widest = 0;
    for (int s = 0; s < allowances.length; s++) {
      allowances[s] = allowance(segments.get(s));
      widest = Math.max(widest, allowances[s]);
    }
    int end = from;
    for (int i = from; i < waiting.length && end - from < most; i++) {
      long candidate = waiting[i];
      double margin = StopRule.margin(line, candidates.closeness(candidate), bar);
      if (margin > widest) {
        break;
      } else if (margin <= allowances[segmentOf(segments, Ranked.index(candidate))]) {
        if (i > end) {
          System.arraycopy(waiting, end, waiting, end + 1, i - end);
        }
        waiting[end++] = candidate;
      }
    }
    return end - from;
  }

  /**
   * The greatest margin for a segment, whose codes may be coarser than those seen so far; negative
   * if its options fix the depth.
   */
  private double allowance(SegmentProbe segment) {
    double coarseness =
        codingErrors > 0 ? Math.sqrt(segment.codingError() * scored() / codingErrors) : 1;
    double usual = StopRule.usualDepth(segment.segment().calibration(), results.k());
    return segment.rescoresOnEvidence()
        ? StopRule.widened(segment.greatestMargin(), scored() / usual) * coarseness
        : -1;
  }

  /**
   * Those for which there was no room are judged by the last one kept, and by the usual segment.
   */
  private boolean droppedAreDoubtful(List<SegmentProbe> segments, Candidates candidates) {
    double allowances = 0;
    long vectors = 0;
    for (SegmentProbe segment : segments) {
      allowances += allowance(segment) * segment.segment().size();
      vectors += segment.segment().size();
    }
    return !errors.isVainCopy(candidates.last(), results.bar())
        && StopRule.margin(errors.line(), candidates.last(), results.bar()) <= allowances / vectors;
  }

  private static int segmentOf(List<SegmentProbe> segments, int number) {
    int position = segments.size() - 1;
    while (segments.get(position).firstNumber() > number) {
      position--;
    }
    return position;
  }

  private void collect(List<SegmentProbe> segments, Candidates candidates, long[] wave)
      throws IOException {
    int first = scored();
    numbers = Arrays.copyOf(numbers, first + wave.length);
    scores = Arrays.copyOf(scores, first + wave.length);
    int[] segmentOf = new int[wave.length];
    for (int i = 0; i < wave.length; i++) {
      numbers[first + i] = Ranked.index(wave[i]);
      segmentOf[i] = segmentOf(segments, numbers[first + i]);
      codingErrors += segments.get(segmentOf[i]).codingError();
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
      errors.add(candidates.closeness(wave[i]), scores[first + i]);
    }
  }
}
