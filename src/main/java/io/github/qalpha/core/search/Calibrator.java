package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Workers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Measures a segment's {@link Calibration} by searching it for vectors that training left out.
 *
 * @param vectors the raw vector of a slot
 */
public record Calibrator(
    CodeIndex index,
    RecordStore store,
    IntFunction<float[]> vectors,
    List<Question> questions,
    Workers workers) {
  private static final int FEWEST_ANSWERS = 500;
  private static final int DEEPEST_RANK = 200;

  /** Codes are of no use if they fall this far short of the default recall. */
  private static final double HOPELESS_SHORTFALL = 0.1;

  /** Nor if they leave more vectors to be read than this, and than an exact scan is worth. */
  private static final int HOPELESS_READS = 500;

  /** What a vector that is read from disk by itself costs beyond its bytes. */
  public static final int PAGE = 4096;

  /**
   * A vector of the segment, used as a query.
   *
   * @param hidden the ascending slots of itself and its relatives, which a real query would not
   *     find
   * @param answers the slots of its true neighbours, nearest first
   */
  public record Question(float[] vector, int[] hidden, int[] answers) {}

  /** A calibration, and the recall that it gives with the segment's options. */
  public record Outcome(Calibration calibration, float recall) {}

  /** What a search must allow to find each answer to a question. */
  private record Needs(double[] gaps, double[] margins) {}

  private record Trial(double recall, double reads, double scanned, float span) {}

  /**
   * Calibrates.
   *
   * @param longest see {@link Calibration#longest}
   * @param effort what the segment's options ask for
   */
  public Outcome calibrate(float longest, Effort effort) {
    try {
      Calibration curves = curves(Calibration.unmeasured(longest));
      Trial usual = trial(curves, Effort.DEFAULT);
      boolean hopeless =
          usual.recall() < Effort.DEFAULT.recall() - HOPELESS_SHORTFALL
              || usual.reads() > Math.max(HOPELESS_READS, readsInExactScan());
      Calibration calibration =
          new Calibration(
              curves.gaps(),
              curves.margins(),
              (int) usual.reads(),
              (int) usual.scanned(),
              usual.span(),
              longest,
              hopeless,
              null);
      if (hopeless && effort.aimsAtRecall()) {
        return new Outcome(calibration, 1);
      }
      Trial own = effort.equals(Effort.DEFAULT) ? usual : trial(calibration, effort);
      return new Outcome(calibration, (float) own.recall());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The scattered reads that cost as much as reading all vectors in order. */
  private double readsInExactScan() {
    double bytes = Float.BYTES * index.model().dimensions();
    return index.cells().records() * bytes / (PAGE + bytes);
  }

  private Calibration curves(Calibration unmeasured) throws IOException {
    if (questions.stream().mapToInt(question -> question.answers().length).sum() < FEWEST_ANSWERS) {
      return unmeasured;
    }
    List<Needs> needs = new ArrayList<>();
    for (Question question : questions) {
      workers.checkAborted();
      needs.add(needsOf(question, unmeasured));
    }
    return new Calibration(
        Calibration.curve(needs.stream().map(Needs::gaps).toList(), 1),
        // Margins have a floor that covers their sampling error.
        Calibration.curve(needs.stream().map(Needs::margins).toList(), 0),
        unmeasured.depth(),
        unmeasured.scanned(),
        unmeasured.span(),
        unmeasured.longest(),
        false,
        null);
  }

  /** Scans until every answer's list is reached, noting the greatest gap on the way to each. */
  private Needs needsOf(Question question, Calibration unmeasured) throws IOException {
    int[] lists =
        Arrays.stream(question.answers())
            .filter(slot -> !index.isOutlier(slot))
            .map(index.cells()::listOf)
            .toArray();
    double[] gaps = new double[question.answers().length];
    Answering answering = new Answering(this, question, Effort.DEFAULT);
    List<SegmentProbe> probes = answering.search(unmeasured).probes(Calibration.K);
    Probing probing = new Probing(probes, answering, Calibration.K, Room.of(DEEPEST_RANK));
    double greatest = 0;
    for (int missing = lists.length; missing > 0 && !probing.ended(); probing.scanNextList()) {
      ModelWalk walk = probing.nearestWalk();
      if (index.cells().listSize(walk.list()) > 0) {
        greatest = Math.max(greatest, probing.gap(walk, probes.get(0)));
      }
      for (int list : lists) {
        if (list == walk.list()) {
          gaps[--missing] = greatest;
        }
      }
    }
    return new Needs(gaps, margins(answering, probing.candidates()));
  }

  /** Rescores until every answer is reached, noting the greatest margin on the way to each. */
  private double[] margins(Answering answering, Candidates candidates) throws IOException {
    int[] answers = answering.question().answers();
    double[] margins = new double[answers.length];
    int missing = (int) Arrays.stream(answers).filter(slot -> !index.isOutlier(slot)).count();
    long[] ranked = candidates.ranked();
    CodeErrors errors = new CodeErrors();
    double greatest = 0;
    for (int rank = 0; rank < ranked.length && missing > 0; rank++) {
      int slot = Ranked.index(ranked[rank]);
      double estimate = candidates.closeness(ranked[rank]);
      double bar = answering.bar();
      double exact = answering.collect(candidates.scale(), new int[] {slot})[0];
      double margin =
          rank < StopRule.firstWave(Calibration.K) || errors.areTooFew()
              ? 0
              : StopRule.margin(errors.line(), estimate, bar);
      greatest = Double.isFinite(margin) ? Math.max(greatest, margin) : greatest;
      errors.add(estimate, exact);
      if (exact >= answering.lastAnswer()) {
        margins[--missing] = greatest;
      }
    }
    Arrays.fill(margins, 0, missing, Calibration.beyond(greatest));
    return margins;
  }

  /** Searches as a user would. Where codes fail that is slow, and a few questions show it. */
  private Trial trial(Calibration calibration, Effort effort) throws IOException {
    long mostReads = Math.max(index.cells().records(), (long) HOPELESS_READS * questions.size());
    long reads = 0;
    long scanned = 0;
    double[] spans = new double[questions.size()];
    int asked = 0;
    int found = 0;
    int answers = 0;
    for (; asked < questions.size() && reads < mostReads; asked++) {
      workers.checkAborted();
      Answering answering = new Answering(this, questions.get(asked), effort);
      spans[asked] = answering.search(calibration).runForSpan();
      reads += answering.reads();
      scanned += answering.scanned();
      found += answering.found();
      answers += questions.get(asked).answers().length;
    }
    return new Trial(
        answers == 0 ? 1 : found / (double) answers,
        reads / Math.max(1.0, asked),
        scanned / Math.max(1.0, asked),
        Calibration.spanFor(Arrays.copyOf(spans, asked)));
  }
}
