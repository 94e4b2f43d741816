package io.github.qalpha.core.calibration;

import io.github.qalpha.core.calibration.Calibrator.Query;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.DecodedScorer;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.core.search.CodeSearch;
import io.github.qalpha.core.search.Results;
import io.github.qalpha.core.search.SearchedSegment;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.SearchParameters;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A real search for one query's neighbours, which notes where they were lost. */
final class TrialSearch implements Results, SearchedSegment.Rescorer {
  private final Calibrator segment;
  private final SearchParameters parameters;
  private final float[] vector;
  private final int[] answers;
  private final int[][] slotsOfAnswers;
  private final boolean[] scanned;
  private final List<Hit> best = new ArrayList<>();
  private int reads;

  private record Hit(int ordinal, double similarity) {}

  private TrialSearch(Calibrator segment, Query query, SearchParameters parameters) {
    this.segment = segment;
    this.parameters = parameters;
    this.vector = segment.vectors().apply(query.ordinal()).clone();
    this.answers = query.neighboursAfter(0);
    this.slotsOfAnswers = Arrays.stream(answers).mapToObj(segment::slotsOf).toArray(int[][]::new);
    this.scanned = new boolean[answers.length];
  }

  static TrialSearch run(
      Calibrator segment, Query query, Calibration calibration, SearchParameters parameters)
      throws IOException {
    TrialSearch trial = new TrialSearch(segment, query, parameters);
    CodeIndex index = segment.index();
    SearchedSegment searched =
        new SearchedSegment(
            index,
            calibration,
            index.model().fit().meanError(),
            trial::read,
            segment.slots(),
            null,
            SlotFilter.ALL.without(segment.slotsOf(query.ordinal())),
            parameters,
            trial);
    new CodeSearch(
            List.of(searched),
            model -> new CodedQuery(model, trial.vector),
            trial,
            segment.tuning())
        .run();
    return trial;
  }

  private void read(long position, byte[] into, int length) {
    segment.store().read(position, into, length);
    long codeBytes = segment.index().model().codeLayout().bytes();
    for (int i = 0; i < answers.length; i++) {
      for (int slot : slotsOfAnswers[i]) {
        long offset = slot * codeBytes - position;
        scanned[i] |= offset >= 0 && offset < length;
      }
    }
  }

  @Override
  public int k() {
    return Calibration.K;
  }

  @Override
  public double minCompetitive() {
    return best.size() < k() ? Double.NEGATIVE_INFINITY : best.getLast().similarity();
  }

  @Override
  public double[] collect(CodedQuery query, int[] slots) throws IOException {
    CodeIndex index = segment.index();
    DecodedScorer decoded =
        parameters.fromCodes()
            ? new DecodedScorer(index, segment.store(), query, parameters.layersOf(index.model()))
            : null;
    double[] scores = new double[slots.length];
    for (int i = 0; i < slots.length; i++) {
      int ordinal = segment.slots().ordinal(slots[i]);
      scores[i] =
          decoded == null ? segment.similarity(vector, ordinal) : decoded.similarity(slots[i]);
      int place = best.size();
      while (place > 0 && best.get(place - 1).similarity() < scores[i]) {
        place--;
      }
      best.add(place, new Hit(ordinal, scores[i]));
      best.subList(Math.min(best.size(), k()), best.size()).clear();
    }
    reads += slots.length;
    return scores;
  }

  int reads() {
    return reads;
  }

  int answers() {
    return answers.length;
  }

  /** The answers whose codes were scanned, whether or not they were then rescored. */
  int answersScanned() {
    return (int) IntStream.range(0, scanned.length).filter(i -> scanned[i]).count();
  }

  /**
   * A hit counts if it is an answer or ties with the last. A better one does not: that shows the
   * answers to be wrong, because centered floats are too coarse for this data, and so are codes.
   */
  int answersFound() {
    double last =
        Arrays.stream(answers)
            .mapToDouble(answer -> segment.similarity(vector, answer))
            .min()
            .orElse(0);
    int found = 0;
    for (Hit hit : best) {
      boolean answer = Arrays.stream(answers).anyMatch(ordinal -> ordinal == hit.ordinal());
      found += answer || segment.similarity(vector, hit.ordinal()) == last ? 1 : 0;
    }
    return Math.min(found, answers.length);
  }
}
