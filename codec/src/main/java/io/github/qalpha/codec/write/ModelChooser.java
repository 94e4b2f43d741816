package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.Metrics;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.codec.write.FieldVectors.Input;
import io.github.qalpha.codec.write.RecentModels.Recent;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Fit;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelEncoder;
import io.github.qalpha.core.model.ModelEncoder.Coded;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.transform.Metric;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.jspecify.annotations.Nullable;

/**
 * Picks the model of a new segment: the given one, that of a large input or of the last flush, or a
 * new one.
 */
record ModelChooser(
    Configuration configuration,
    Directory index,
    FieldInfo field,
    FieldVectors vectors,
    Workers workers) {
  /**
   * Lists go as the root of the size, so over this range they are within twice the ideal number.
   */
  private static final int MAX_SIZE_RATIO = 4;

  /** A flush has no codes to copy, so it gains less by keeping a model. */
  private static final int MAX_FLUSH_SIZE_RATIO = 2;

  private static final int TRIAL_SIZE = 512;

  /** Nothing if the segment is to be scanned exactly. */
  Optional<Model> choose() {
    if (vectors.size() == 0) {
      return Optional.empty();
    }
    VectorSimilarityFunction similarity = field.getVectorSimilarityFunction();
    Model given = configuration.model();
    if (given != null && serves(given)) {
      return Optional.of(given);
    }
    Recipe recipe = Recipe.lenient(configuration.options(), field.getVectorDimension());
    if (vectors.size() < recipe.smallestTrained()) {
      return Optional.empty();
    }
    Metric metric = Metrics.of(similarity, vectors.source());
    ModelTrainer trainer = new ModelTrainer(vectors.source(), recipe, workers);
    Options wanted = recipe.options().only(Key.Role.TRAINING);
    if (vectors.inputs().isEmpty()) {
      return Optional.of(forFlush(trainer, wanted, metric));
    }
    StoredCodes donor = largestInput();
    if (donor != null) {
      Model model = donor.model();
      boolean same = model.options().equals(wanted);
      if (model.space().metric() == metric
          && (same || ModelTrainer.canExtend(model, recipe))
          && stillFits(donor)) {
        return Optional.of(same ? model : trainer.extend(model));
      }
    }
    return Optional.of(trainer.train(metric));
  }

  /** Segments that share a model share its heap, and the work that it costs each query. */
  private Model forFlush(ModelTrainer trainer, Options wanted, Metric metric) {
    int[] all = IntStream.range(0, vectors.size()).toArray();
    Recent last = configuration.recent().get(index, field.name).orElse(null);
    if (last != null
        && last.model().options().equals(wanted)
        && last.model().space().metric() == metric
        && last.model().dimensions() == field.getVectorDimension()
        && suitsSize(last.model(), MAX_FLUSH_SIZE_RATIO)
        && trial(last.model(), all).isLike(last.model(), last.imbalance())) {
      return last.model();
    }
    Model model = trainer.train(metric);
    configuration.recent().put(index, field.name, new Recent(model, trial(model, all).imbalance()));
    return model;
  }

  private boolean suitsSize(Model model, int ratio) {
    double growth = vectors.size() / (double) model.trainedOn();
    return growth <= ratio && growth >= 1.0 / ratio;
  }

  private boolean serves(Model model) {
    VectorSimilarityFunction similarity = field.getVectorSimilarityFunction();
    return Metrics.fits(model, field.getVectorDimension(), similarity)
        && (!Metrics.needsUnitVectors(model, similarity)
            || Metrics.of(similarity, vectors.source()) == Metric.COSINE);
  }

  private @Nullable StoredCodes largestInput() {
    return vectors.inputs().stream()
        .max(Comparator.comparingInt(Input::live))
        .filter(input -> (long) input.live() * MAX_SIZE_RATIO >= vectors.size())
        .map(Input::codes)
        .orElse(null);
  }

  /**
   * Whether the other inputs' vectors are coded as well as the model's own, and spread as evenly.
   */
  private boolean stillFits(StoredCodes donor) {
    Model model = donor.model();
    if (!suitsSize(model, MAX_SIZE_RATIO)) {
      return false;
    }
    int[] newcomers =
        IntStream.range(0, vectors.size())
            .filter(ord -> vectors.inputs().get(vectors.inputOf(ord)).codes() != donor)
            .toArray();
    return newcomers.length == 0
        || trial(model, newcomers).isLike(model, donor.cells().imbalance());
  }

  /**
   * How a model codes a sample of some vectors.
   *
   * @param imbalance what they add to that of the segment's lists
   */
  private record Trial(Fit fit, int size, double imbalance) {
    boolean isLike(Model model, double usualImbalance) {
      return fit.isLike(model.fit(), size) && imbalance <= 2 * Math.max(1, usualImbalance);
    }
  }

  private Trial trial(Model model, int[] ordinals) {
    int[] sample = Sampling.spread(ordinals.length, TRIAL_SIZE, new Random(ordinals.length));
    Arrays.setAll(sample, i -> ordinals[sample[i]]);
    Matrix centered = model.space().centering().apply(vectors.source().read(sample));
    Coded coded = new ModelEncoder(model).encode(centered, workers);
    double share = ordinals.length / (double) vectors.size();
    return new Trial(
        Fit.of(coded.errors(), centered.meanSquaredNorm()),
        sample.length,
        share * share * imbalance(coded.lists(), model.lists()));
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
