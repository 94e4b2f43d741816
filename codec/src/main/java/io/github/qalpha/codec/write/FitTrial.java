package io.github.qalpha.codec.write;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Fit;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelEncoder;
import io.github.qalpha.core.model.ModelEncoder.Coded;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.model.WritingHeap;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;

/**
 * How a model codes a sample of some of a new segment's vectors.
 *
 * @param imbalance what they add to the imbalance of the model's lists
 */
record FitTrial(Fit fit, int size, double imbalance) {
  private static final int SIZE = 512;

  static FitTrial of(Model model, VectorSource vectors, int[] ordinals, Workers workers)
      throws IOException {
    return HeapBudget.SHARED.within(
        WritingHeap.toCode(model, 0), workers, () -> measure(model, vectors, ordinals, workers));
  }

  private static FitTrial measure(
      Model model, VectorSource vectors, int[] ordinals, Workers workers) {
    int[] sample = Sampling.spread(ordinals.length, SIZE, new Random(ordinals.length));
    Arrays.setAll(sample, i -> ordinals[sample[i]]);
    Matrix centered = model.space().centering().apply(vectors.read(sample));
    Coded coded = new ModelEncoder(model).encode(centered, workers);
    // A small segment may crowd into a few lists without making them longer than they usually are.
    double share = ordinals.length / (double) vectors.size();
    double weight = share * ordinals.length / Math.max(vectors.size(), model.trainedOn());
    return new FitTrial(
        Fit.of(coded.errors(), centered.meanSquaredNorm()),
        sample.length,
        weight * imbalance(coded.lists(), model.lists()));
  }

  /** Whether they are coded as well as the model's own vectors, and spread as evenly. */
  boolean isLike(KnownModel known) {
    return fit.isLike(known.model().fit(), size) && imbalance <= 2 * Math.max(1, known.imbalance());
  }

  /** Estimated from how often two of a few vectors share a list. */
  private static double imbalance(int[] listOfVector, int lists) {
    int[] sorted = listOfVector.clone();
    Arrays.sort(sorted);
    long pairs = 0;
    for (int i = 1, run = 0; i < sorted.length; i++) {
      run = sorted[i] == sorted[i - 1] ? run + 1 : 0;
      pairs += run;
    }
    return 2.0 * pairs * lists / Math.max(1, sorted.length * (sorted.length - 1));
  }
}
