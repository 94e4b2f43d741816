package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.SafeDot;
import io.github.qalpha.core.search.Calibrator.Question;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** The search for one question's neighbours. */
final class Answering implements Results, SearchedSegment.Rescorer {
  private final CodeIndex index;
  private final RecordStore store;
  private final IntFunction<float[]> vectors;
  private final Question question;
  private final Effort effort;
  private final List<Hit> best = new ArrayList<>();
  private int reads;
  private long bytesScanned;
  private double lastAnswer = Double.NaN;

  private record Hit(int slot, double closeness) {}

  Answering(Calibrator segment, Question question, Effort effort) {
    this.index = segment.index();
    this.store = segment.store();
    this.vectors = segment.vectors();
    this.question = question;
    this.effort = effort;
  }

  Question question() {
    return question;
  }

  int reads() {
    return reads;
  }

  long scanned() {
    return bytesScanned / index.model().recordFormat().bytes();
  }

  CodeSearch search(Calibration calibration) {
    RecordStore counting =
        (position, into, length) -> {
          bytesScanned += length;
          store.read(position, into, length);
        };
    SlotFilter strangers = SlotFilter.ALL.without(question.hidden());
    SearchedSegment segment =
        new SearchedSegment(index, calibration, counting, strangers, effort, this);
    return new CodeSearch(List.of(segment), question.vector(), this);
  }

  @Override
  public int k() {
    return Calibration.K;
  }

  @Override
  public double bar() {
    return best.size() < k() ? Double.NEGATIVE_INFINITY : best.get(k() - 1).closeness();
  }

  @Override
  public double[] collect(CodedQuery query, int[] slots) throws IOException {
    DecodedScorer decoded =
        effort.fromCodes() ? new DecodedScorer(index, store, query, effort) : null;
    double[] scores = new double[slots.length];
    for (int i = 0; i < slots.length; i++) {
      scores[i] = decoded == null ? closeness(slots[i]) : decoded.closeness(slots[i]);
      int place = best.size();
      while (place > 0 && best.get(place - 1).closeness() < scores[i]) {
        place--;
      }
      best.add(place, new Hit(slots[i], scores[i]));
      best.subList(Math.min(best.size(), k()), best.size()).clear();
    }
    reads += slots.length;
    return scores;
  }

  /** The closeness of the farthest answer. What ties with it is as good an answer. */
  double lastAnswer() {
    if (Double.isNaN(lastAnswer)) {
      lastAnswer =
          Arrays.stream(question.answers())
              .mapToDouble(this::closeness)
              .min()
              .orElse(Double.POSITIVE_INFINITY);
    }
    return lastAnswer;
  }

  /**
   * Answers come from centered floats. Where those are too coarse, so are codes, and this fails.
   */
  int found() {
    int found = 0;
    for (Hit hit : best) {
      boolean answer = Arrays.stream(question.answers()).anyMatch(slot -> slot == hit.slot());
      found += answer || closeness(hit.slot()) == lastAnswer() ? 1 : 0;
    }
    return Math.min(found, question.answers().length);
  }

  /** The {@link CodedQuery closeness} of a raw vector. */
  private double closeness(int slot) {
    float[] query = question.vector();
    float[] vector = vectors.apply(slot);
    Metric metric = index.model().space().metric();
    if (metric == Metric.EUCLIDEAN) {
      float[] difference = query.clone();
      Kernels.BEST.addScaled(-1, vector, 0, difference, 0, difference.length);
      return -SafeDot.of(difference, difference) / 2;
    }
    double squares =
        SafeDot.of(query, query) * (metric == Metric.COSINE ? SafeDot.of(vector, vector) : 1);
    return squares > 0 ? SafeDot.of(query, vector) / Math.sqrt(squares) : 0;
  }
}
