package io.github.qalpha.codec.write;

import static io.github.qalpha.core.model.Model.MAX_GROWTH;

import io.github.qalpha.codec.segment.Metrics;
import io.github.qalpha.codec.segment.SharedModels;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.codec.write.FieldVectors.Input;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.WritingHeap;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.jspecify.annotations.Nullable;

/**
 * Picks the model of a new segment: the given one, the best of the field's that fits its vectors,
 * or else a new one, which the field's later segments then take.
 */
final class ModelChooser {
  static final String INFO_COMPONENT = "QALPHA";

  private final Configuration configuration;
  private final SegmentWriteState state;
  private final FieldInfo field;
  private final FieldVectors vectors;
  private final Workers workers;
  private final Recipe recipe;
  private final Options wanted;
  private final Set<Model> tried = new HashSet<>();
  private @Nullable Metric metric;

  ModelChooser(
      Configuration configuration,
      SegmentWriteState state,
      FieldInfo field,
      FieldVectors vectors,
      Workers workers) {
    this.configuration = configuration;
    this.state = state;
    this.field = field;
    this.vectors = vectors;
    this.workers = workers;
    this.recipe = Recipe.lenient(configuration.options(), field.getVectorDimension());
    this.wanted = recipe.options().only(Key.Role.TRAINING);
  }

  /** Nothing if the segment is to be scanned exactly. */
  Optional<Model> choose() throws IOException {
    Model given = configuration.model();
    if (given != null && vectors.size() > 0 && serves(given)) {
      return Optional.of(given);
    } else if (vectors.size() < recipe.smallestCoded()) {
      return Optional.empty();
    }
    FieldModels models = FieldModels.of(state.segmentInfo.dir, field.name);
    Optional<Model> known = reuse(models, MAX_GROWTH);
    if (known.isPresent()) {
      return known;
    }
    long budget = HeapBudget.SHARED.total();
    if (vectors.size() >= recipe.smallestTrained()) {
      WritingHeap heap = new WritingHeap(recipe, vectors.size(), budget);
      if (heap.leastToTrain() <= budget) {
        return models.inTurn(
            !vectors.inputs().isEmpty(), workers, () -> reuseOrTrain(models, heap));
      }
      warnOfHeap(models, heap.leastToTrain());
    }
    Optional<Model> outgrown = reuse(models, Integer.MAX_VALUE);
    if (outgrown.isEmpty()) {
      log("no model fits, so they get no codes until a merge");
    }
    return outgrown;
  }

  private Optional<Model> reuseOrTrain(FieldModels models, WritingHeap heap) throws IOException {
    Optional<Model> trainedMeanwhile = reuse(models, MAX_GROWTH);
    if (trainedMeanwhile.isPresent()) {
      return trainedMeanwhile;
    }
    ModelTrainer trainer = new ModelTrainer(vectors.source(), recipe, heap, workers);
    Optional<Model> shorter = extensible();
    Model trained =
        HeapBudget.SHARED.within(
            heap.toTrain(),
            workers,
            () -> shorter.isPresent() ? trainer.extend(shorter.get()) : trainer.train(metric()));
    Model model = SharedModels.intern(trained);
    int[] all = IntStream.range(0, vectors.size()).toArray();
    models.use(
        new KnownModel(model, FitTrial.of(model, vectors.source(), all, workers).imbalance(), null),
        old -> !old.model().options().equals(wanted) || isOutgrown(old.model(), MAX_GROWTH));
    log((shorter.isPresent() ? "added layers, for " : "trained ") + model.describe());
    return Optional.of(model);
  }

  /** Of the field's models and the merged segments', the one trained on most vectors that fits. */
  private Optional<Model> reuse(FieldModels models, int maxGrowth) throws IOException {
    List<KnownModel> candidates =
        Stream.concat(models.all().stream(), inputModels())
            .filter(known -> known.model().options().equals(wanted))
            .filter(known -> !isOutgrown(known.model(), maxGrowth))
            .sorted(Comparator.comparingInt(known -> -known.model().trainedOn()))
            .toList();
    for (KnownModel known : candidates) {
      Model model = known.model();
      if (tried.add(model) && fits(known)) {
        models.use(known, other -> false);
        // Blocks of one or two codes would cost more than the lists save.
        Model taken = vectors.size() < model.lists() ? model.withoutLists() : model;
        log("took " + taken.describe() + ", trained on " + model.trainedOn());
        return Optional.of(taken);
      }
    }
    return Optional.empty();
  }

  /** A merged segment's model to which the options add layers. */
  private Optional<Model> extensible() throws IOException {
    for (KnownModel known : inputModels().toList()) {
      Model model = known.model();
      if (ModelTrainer.canExtend(model, recipe) && !isOutgrown(model, MAX_GROWTH) && fits(known)) {
        return Optional.of(model);
      }
    }
    return Optional.empty();
  }

  /** The largest input's comes first. */
  private Stream<KnownModel> inputModels() {
    return vectors.inputs().stream()
        .sorted(Comparator.comparingInt(Input::live).reversed())
        .flatMap(input -> Stream.ofNullable(input.codes()))
        .filter(codes -> !codes.model().hasDroppedItsLists())
        .map(codes -> KnownModel.of(codes.coding(), null));
  }

  private boolean isOutgrown(Model model, int maxGrowth) {
    return vectors.size() > (long) maxGrowth * model.trainedOn();
  }

  private boolean fits(KnownModel known) throws IOException {
    Model model = known.model();
    if (!serves(model) || WritingHeap.toCode(model, 0) > HeapBudget.SHARED.total()) {
      return false;
    }
    int[] newcomers =
        IntStream.range(0, vectors.size()).filter(ord -> !isCodedBy(model, ord)).toArray();
    boolean fits =
        newcomers.length == 0
            || FitTrial.of(model, vectors.source(), newcomers, workers).isLike(known);
    if (!fits) {
      log("they do not fit " + model.describe() + ", trained on " + model.trainedOn());
    }
    return fits;
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean isCodedBy(Model model, int ord) {
    StoredCodes codes =
        vectors.inputs().isEmpty() ? null : vectors.inputs().get(vectors.inputOf(ord)).codes();
    return codes != null && codes.model().quantizer() == model.quantizer();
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

  private void warnOfHeap(FieldModels models, long needed) {
    String shortage =
        "training needs "
            + (needed >> 20)
            + " MB of heap, and may take "
            + (HeapBudget.SHARED.total() >> 20)
            + " MB";
    log(shortage);
    if (models.isFirstWarning()) {
      System.getLogger("io.github.qalpha")
          .log(
              Level.WARNING,
              "Qalpha cannot train for field "
                  + field.name
                  + ": "
                  + shortage
                  + ". New segments keep an older model or are scanned exactly. Raise the heap to four times what it needs, or choose smaller dictionaries; then merge.");
    }
  }

  private void log(String decision) {
    if (state.infoStream.isEnabled(INFO_COMPONENT)) {
      String segment = "segment " + state.segmentInfo.name + ", field " + field.name;
      state.infoStream.message(
          INFO_COMPONENT, segment + ", " + vectors.size() + " vectors: " + decision);
    }
  }
}
