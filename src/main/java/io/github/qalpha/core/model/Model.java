package io.github.qalpha.core.model;

import io.github.qalpha.core.math.Heap;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Method;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.partition.InvertedFile;
import io.github.qalpha.core.partition.MultiIndex;
import io.github.qalpha.core.partition.Partition;
import io.github.qalpha.core.partition.SegmentLists;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.core.transform.Rotation;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;

/**
 * Everything that is trained: enough to code vectors, to score codes and to decode them.
 *
 * @param options the training options that were asked for
 * @param trainedOn the vectors that training could draw from; 0 if nothing was trained
 * @param fit how well it codes vectors like those, which it did not see
 * @param fitWithoutLists the same {@link #withoutLists}, if its lists are a segment's own or it is
 *     untrained. It tells how much coding loses, and whether a later segment can take the rest
 */
public record Model(
    Options options,
    int trainedOn,
    CodeSpace space,
    Quantizer quantizer,
    Norms norms,
    Fit fit,
    Fit fitWithoutLists) {
  /** A model serves segments of up to so many times the vectors that it was trained on. */
  public static final int MAX_GROWTH = 4;

  public int dimensions() {
    return space.centering().dimensions();
  }

  public int lists() {
    return space.partition().lists();
  }

  public boolean hasSegmentLists() {
    return space.partition() instanceof SegmentLists;
  }

  public CodeLayout codeLayout() {
    return new CodeLayout(quantizer.m(), quantizer.k(), quantizer.p(), norms);
  }

  /**
   * M as the {@code layers} option and added layers count it. Plain {@code rvq} has 15 whatever
   * training chose, each standing for an equal share of its dictionaries.
   */
  public int layers() {
    return quantizer.sharedLayers() && !options.has(Key.WEIGHTS)
        ? options.integer(Key.M, Recipe.DEFAULT_LAYERS)
        : quantizer.m();
  }

  /** The dictionaries that so many {@link #layers} stand for. */
  public int dictionariesIn(int layers) {
    return Math.ceilDiv(layers * quantizer.m(), layers());
  }

  /** The vector that the first {@code layers} atoms of a code stand for, in the user's space. */
  public float[] decode(int list, Codes codes, int index, int layers) {
    float[] rotated = new float[quantizer.dimensions()];
    space.partition().addCentroid(list, 1, rotated, 0);
    quantizer.addTo(codes, index, layers, 1, rotated, 0);
    float[] vector = space.centering().undo(space.rotation().undo(rotated));
    if (space.metric() == Metric.COSINE && new Matrix(1, vector.length, vector).normalize(0) == 0) {
      // A cosine needs some direction.
      vector[0] = 1;
    }
    return vector;
  }

  /** The heap of the center, the basis and the dictionaries, which models may share. */
  public long quantizerHeapBytes() {
    return Heap.words(dimensions()) + space.rotation().heapBytes() + quantizer.heapBytes();
  }

  /** The heap of all else, which is mostly the centroids. */
  public long listHeapBytes() {
    return space.partition().heapBytes()
        + Heap.words(space.meanDirection().length)
        + Heap.words(norms.levels().length);
  }

  /** This model, holding the center, basis and dictionaries of one whose own are equal to them. */
  public Model sharingQuantizerOf(Model twin) {
    CodeSpace shared =
        new CodeSpace(twin.space.centering(), twin.space.rotation(), space.partition());
    return new Model(options, trainedOn, shared, twin.quantizer, norms, fit, fitWithoutLists);
  }

  /** This model with other lists. */
  public Model withLists(Partition lists) {
    return new Model(
        options,
        trainedOn,
        new CodeSpace(space.centering(), space.rotation(), lists),
        quantizer,
        norms,
        fit,
        fitWithoutLists);
  }

  /** This model with a single list around the center. */
  public Model withoutLists() {
    return withLists(InvertedFile.single(quantizer.dimensions()));
  }

  /** Whether the two would be stored as the same bytes, so that their codes mean the same. */
  public boolean sameAs(Model other) {
    return equals(other)
        || (!hasSegmentLists()
            && !other.hasSegmentLists()
            && fit.equals(other.fit)
            && Arrays.equals(ModelWriter.toBytes(this), ModelWriter.toBytes(other)));
  }

  /** Whether this model is {@code base} with layers added, so that it can continue its codes. */
  public boolean continues(Model base) {
    int layers = base.quantizer.m();
    return !hasSegmentLists()
        && !base.hasSegmentLists()
        && quantizer.residual()
        && base.quantizer.residual()
        && quantizer.sharedLayers() == base.quantizer.sharedLayers()
        && layers < quantizer.m()
        && Arrays.equals(
            ModelWriter.foundation(this, layers), ModelWriter.foundation(base, layers));
  }

  /** What was chosen, as an option string. */
  public String describe() {
    boolean learnedRotation = options.method() == Method.OPQ;
    Method method = quantizer.residual() ? Method.RVQ : learnedRotation ? Method.OPQ : Method.PQ;
    Options chosen =
        new Options(method, Map.of())
            .with(Key.M, quantizer.m())
            .with(Key.K, quantizer.k())
            .with(Key.P, quantizer.p())
            .with(Key.NORM, norms.storage().name().toLowerCase(Locale.ROOT));
    chosen =
        space.partition() instanceof MultiIndex pairs
            ? chosen.with(Key.IMI, pairs.front().lists())
            : chosen.with(Key.LISTS, lists());
    if (space.rotation() instanceof HadamardRotation) {
      chosen = chosen.with(Key.ROTATE, "random");
    } else if (space.rotation() instanceof Rotation.Dense dense && !learnedRotation) {
      chosen =
          options.has(Key.ROTATE)
              ? chosen.with(Key.ROTATE, "pca")
              : chosen.with(Key.AXES, dense.axes());
    }
    if (quantizer.style() == Style.SHARED_WEIGHT) {
      chosen = chosen.with(Key.WEIGHTS, "shared");
    } else if (quantizer.style() == Style.PAPER
        && (quantizer.residual() || options.has(Key.TRAIN))) {
      chosen = chosen.with(Key.TRAIN, "paper");
    }
    return chosen.toString();
  }
}
