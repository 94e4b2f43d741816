package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.Metrics;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Fit;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelEncoder;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.UntrainedModel;
import io.github.qalpha.core.model.WritingHeap;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.transform.Metric;
import java.lang.System.Logger.Level;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.MergeInfo;
import org.jspecify.annotations.Nullable;

/**
 * Picks the model of a new segment. A small one gets a model that needs no training. A large one
 * learns its own lists, and takes the rest from an earlier segment if that fits. No choice waits
 * for another writer.
 */
final class ModelChooser {
  static final String INFO_COMPONENT = "QALPHA";

  private static final int TRIAL_SIZE = 512;

  private final Configuration configuration;
  private final SegmentWriteState state;
  private final FieldInfo field;
  private final FieldVectors vectors;
  private final HeapBudget.Share share;
  private final Workers workers;
  private final Recipe recipe;
  private @Nullable Metric metric;

  ModelChooser(
      Configuration configuration,
      SegmentWriteState state,
      FieldInfo field,
      FieldVectors vectors,
      HeapBudget.Share share,
      Workers workers) {
    this.configuration = configuration;
    this.state = state;
    this.field = field;
    this.vectors = vectors;
    this.share = share;
    this.workers = workers;
    this.recipe = Recipe.lenient(configuration.options(), field.getVectorDimension());
  }

  /** Nothing if the segment is to be scanned exactly. */
  Optional<Model> choose() {
    Model given = configuration.model();
    if (given != null && vectors.size() > 0 && serves(given)) {
      return Optional.of(given);
    } else if (vectors.size() < recipe.smallestCoded()) {
      return Optional.empty();
    } else if (vectors.size() < recipe.smallestTrained()) {
      return Optional.of(logged("needs no training for ", untrained()));
    }
    return Optional.of(inherited().orElseGet(this::trained));
  }

  private Model untrained() {
    return UntrainedModel.of(vectors.source(), metric());
  }

  private Model trained() {
    WritingHeap full = WritingHeap.unlimited(recipe, vectors.size());
    long least = full.leastToTrain();
    long room = least > HeapBudget.SHARED.total() ? 0 : share.grow(least, full.toTrain());
    if (room >= least) {
      return logged("trained ", trainer(recipe, room).trainForSegment(metric()));
    }
    if (least > HeapBudget.SHARED.total()) {
      warnOfHeap(least);
    }
    Recipe plain = new Recipe(Options.AUTO, recipe.dimensions());
    return logged("has no heap to train, and took ", withOwnLists(untrained(), plain));
  }

  private ModelTrainer trainer(Recipe what, long room) {
    return new ModelTrainer(
        vectors.source(), what, new WritingHeap(what, vectors.size(), room), workers);
  }

  private Model withOwnLists(Model base, Recipe what) {
    WritingHeap full = WritingHeap.unlimited(what, vectors.size());
    long room = share.grow(0, WritingHeap.toCode(base) + full.toLearnLists());
    return trainer(what, room).withOwnLists(base);
  }

  /**
   * Centroids can lie near single vectors, so no merge inherits them: what it purges must not live
   * on. A forced merge inherits nothing at all.
   */
  private Optional<Model> inherited() {
    MergeInfo merge = state.context.mergeInfo();
    boolean forced = merge != null && merge.mergeMaxNumSegments() > 0;
    if (!vectors.inputs().isEmpty() && (forced || !recipe.listsPerSegment())) {
      return Optional.empty();
    }
    Options wanted = recipe.options().only(Key.Role.TRAINING);
    Set<Quantizer> tried = Collections.newSetFromMap(new IdentityHashMap<>());
    return Stream.concat(
            TrainedSegments.models(state, field.name, this::log).stream(), inputModels())
        .filter(model -> model.options().equals(wanted))
        .filter(model -> vectors.size() <= (long) Model.MAX_GROWTH * model.trainedOn())
        .sorted(Comparator.comparingInt(model -> -model.trainedOn()))
        .filter(model -> tried.add(model.quantizer()) && fits(model))
        .findFirst()
        .map(
            model ->
                logged("took ", recipe.listsPerSegment() ? withOwnLists(model, recipe) : model));
  }

  /** None for a copy of one segment, which then comes out the same however often it is copied. */
  private Stream<Model> inputModels() {
    if (vectors.inputs().size() == 1) {
      return Stream.empty();
    }
    return vectors.inputs().stream()
        .flatMap(input -> Stream.ofNullable(input.codes()))
        .map(codes -> codes.model().withoutLists());
  }

  /** Whether it codes a sample of the vectors as well as it did its own. */
  private boolean fits(Model model) {
    Fit own = recipe.listsPerSegment() ? model.fitWithoutLists() : model.fit();
    long heap = WritingHeap.toCode(model);
    if (!serves(model) || own.variance() == 0 || share.grow(heap, heap) < heap) {
      return false;
    }
    int[] sample = Sampling.spread(vectors.size(), TRIAL_SIZE, new Random(vectors.size()));
    Matrix centered = model.space().centering().apply(vectors.source().read(sample));
    boolean fits = new ModelEncoder(model).fit(centered, workers).isLike(own, sample.length);
    if (!fits) {
      log("they do not fit a model that was trained on " + model.trainedOn());
    }
    return fits;
  }

  private boolean serves(Model model) {
    VectorSimilarityFunction similarity = field.getVectorSimilarityFunction();
    return Metrics.fits(model, field.getVectorDimension(), similarity)
        && (!Metrics.needsUnitVectors(model, similarity) || metric() == Metric.COSINE);
  }

  /** It may take a pass over all vectors. */
  private Metric metric() {
    if (metric == null) {
      metric = Metrics.of(field.getVectorSimilarityFunction(), vectors.source());
    }
    return metric;
  }

  private void warnOfHeap(long needed) {
    System.getLogger("io.github.qalpha")
        .log(
            Level.WARNING,
            "Qalpha cannot train for field "
                + field.name
                + ": training needs "
                + (needed >> 20)
                + " MB of heap, and may take "
                + (HeapBudget.SHARED.total() >> 20)
                + " MB. Segment "
                + state.segmentInfo.name
                + " gets longer codes that need no training. Raise the heap to four times what it needs, or choose smaller dictionaries; then merge.");
  }

  private Model logged(String decision, Model model) {
    if (state.infoStream.isEnabled(INFO_COMPONENT)) {
      log(decision + model.describe());
    }
    return model;
  }

  private void log(String decision) {
    if (state.infoStream.isEnabled(INFO_COMPONENT)) {
      String segment = "segment " + state.segmentInfo.name + ", field " + field.name;
      state.infoStream.message(
          INFO_COMPONENT, segment + ", " + vectors.size() + " vectors: " + decision);
    }
  }
}
