package io.github.qalpha.core.model;

import io.github.qalpha.core.math.Grid;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.RowSampler;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.BasisChooser.Basis;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.NormStorage;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.partition.InvertedFile;
import io.github.qalpha.core.partition.ListLearner;
import io.github.qalpha.core.partition.Partition;
import io.github.qalpha.core.quantizer.AtomProducts;
import io.github.qalpha.core.quantizer.ProductLearner;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import io.github.qalpha.core.quantizer.ResidualLearner;
import io.github.qalpha.core.quantizer.Rounding;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.core.transform.Rotation;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Trains a model, stage by stage. The same vectors, recipe and heap give the same model. */
public final class ModelTrainer {
  static final int MAX_HELD_OUT = 400;

  /** 17 MB, a little over what Lucene buffers by default. */
  private static final int MAX_KEPT_FLOATS = 17 << 18;

  /** The share of the variance that rounding the center may add. */
  private static final double CENTER_ROUNDING = 1e-4;

  private final VectorSource all;
  private final VectorSource training;
  private final Recipe recipe;
  private final WritingHeap heap;
  private final Workers workers;
  private final Random random;

  /** With all the heap that it wants. */
  public ModelTrainer(VectorSource vectors, Recipe recipe, Workers workers) {
    this(vectors, recipe, WritingHeap.unlimited(recipe, vectors.size()), workers);
  }

  public ModelTrainer(VectorSource vectors, Recipe recipe, WritingHeap heap, Workers workers) {
    this.heap = heap;
    this.all = vectors;
    this.training = vectors.without(heldOut(vectors.size()));
    this.recipe = recipe;
    this.workers = workers;
    this.random = new Random(recipe.seed());
  }

  /** The ascending indexes of the vectors that training leaves unseen, to be measured on. */
  public static int[] heldOut(int vectors) {
    return Sampling.spread(
        vectors,
        Math.min(vectors / 10, Math.clamp(vectors / 40, 150, MAX_HELD_OUT)),
        new Random(vectors));
  }

  /** The held-out vectors, or all of them if they are too few to spare any; centered. */
  public static Matrix testVectors(VectorSource vectors, Centering centering) {
    int[] heldOut = heldOut(vectors.size());
    int[] indexes = heldOut.length > 0 ? heldOut : IntStream.range(0, vectors.size()).toArray();
    return centering.apply(vectors.read(indexes));
  }

  /** A model that holds its lists, and so can serve any segment as it is. */
  public Model train(Metric metric) {
    return train(metric, false);
  }

  /** A model for a segment of just these vectors. */
  public Model trainForSegment(Metric metric) {
    return train(metric, recipe.listsPerSegment());
  }

  /** The center, basis and dictionaries of {@code base}, with lists for just these vectors. */
  public Model withOwnLists(Model base) {
    Centering centering = base.space().centering();
    Rotation rotation = base.space().rotation();
    RowSampler centered = new Inliers(training, centering, random, workers);
    CodeSpace space =
        new CodeSpace(
            centering, rotation, segmentLists(rotated(centered, rotation), centering.metric()));
    Model fitted = finish(space, base.quantizer(), centered);
    return new Model(
        base.options(),
        base.trainedOn(),
        space,
        base.quantizer(),
        fitted.norms(),
        fitted.fit(),
        base.fitWithoutLists());
  }

  private Model train(Metric metric, boolean ownLists) {
    Centering centering =
        centering(training.read(Sampling.spread(training.size(), 1024, random)), metric);
    RowSampler centered = new Inliers(training, centering, random, workers);
    Basis basis = new BasisChooser(recipe, heap, random, workers).choose(training, centering);
    Rotation rotation = basis.rotation();
    RowSampler rotated = rotated(centered, rotation);
    CodeSpace space =
        new CodeSpace(
            centering,
            rotation,
            ownLists ? segmentLists(rotated, metric) : partition(rotated, metric));
    Style style =
        recipe.paper() ? Style.PAPER : recipe.sharedWeight() ? Style.SHARED_WEIGHT : Style.REFINED;
    Matrix sample = residuals(rotated, space);
    Quantizer quantizer =
        recipe.residual()
            ? new ResidualLearner(basis.m(), recipe.k(), recipe.p(), random, workers)
                .learn(sample, style)
            : new ProductLearner(basis.m(), recipe.k(), recipe.p(), random, workers)
                .learn(sample, style);
    Model model = finish(space, rounded(quantizer, sample, 0), centered);
    if (!ownLists) {
      return model;
    }
    Fit withoutLists =
        new ModelEncoder(model.withoutLists()).fit(testVectors(all, centering), workers);
    return new Model(
        model.options(),
        all.size(),
        space,
        model.quantizer(),
        model.norms(),
        model.fit(),
        withoutLists);
  }

  private Centering centering(Matrix sample, Metric metric) {
    Centering exact = Centering.of(sample, metric, !recipe.paper());
    double variance = Math.min(1, exact.apply(sample.copy()).meanSquaredNorm());
    Matrix center =
        Grid.round(
            new Matrix(1, exact.dimensions(), exact.center()),
            CENTER_ROUNDING * variance * exact.scale() * exact.scale());
    return new Centering(metric, center.values(), exact.scale());
  }

  private Quantizer rounded(Quantizer exact, Matrix sample, int fixedLayers) {
    return recipe.paper() ? exact : Rounding.of(exact, sample, fixedLayers, workers);
  }

  /** Whether {@link #extend} can take {@code base} to so many {@link Model#layers}. */
  public static boolean canGrow(Model base, int layers) {
    Quantizer quantizer = base.quantizer();
    return quantizer.residual()
        && layers > base.layers()
        && (quantizer.style() == Style.PAPER
            || AtomProducts.fit(base.dictionariesIn(layers), quantizer.k()));
  }

  /** A model that {@link Model#continues} {@code base}. */
  public Model extend(Model base) {
    RowSampler centered = new Inliers(training, base.space().centering(), random, workers);
    ResidualLearner learner =
        new ResidualLearner(
            base.dictionariesIn(recipe.m()), recipe.k(), recipe.p(), random, workers);
    Matrix sample = residuals(rotated(centered, base.space().rotation()), base.space());
    Quantizer longer = learner.extend(base.quantizer(), sample);
    return finish(base.space(), rounded(longer, sample, base.quantizer().m()), centered);
  }

  private Partition segmentLists(RowSampler rotated, Metric metric) {
    int lists = heap.segmentLists(rotated.columns());
    return lists == 1
        ? InvertedFile.single(rotated.columns())
        : new ListLearner(metric == Metric.INNER_PRODUCT, random, workers)
            .segmentLists(rotated, lists);
  }

  private Partition partition(RowSampler rotated, Metric metric) {
    ListLearner learner = new ListLearner(metric == Metric.INNER_PRODUCT, random, workers);
    int centroids = recipe.multiIndexCentroids(all.size());
    if (centroids > 0 && rotated.columns() > 1) {
      return learner.multiIndex(rotated, centroids);
    }
    int lists = recipe.lists(all.size());
    return lists == 1
        ? InvertedFile.single(rotated.columns())
        : learner.invertedFile(rotated, lists);
  }

  /** A small segment is rotated once, since k-means would pass over it twice. */
  private RowSampler rotated(RowSampler centered, Rotation rotation) {
    RowSampler rotated = centered.map(rotation.axes(), rotation.forBatches());
    boolean keep =
        (long) rotated.rows() * rotated.columns()
                <= Math.min(MAX_KEPT_FLOATS, heap.limit() / 4 / Float.BYTES)
            && recipe.lists(all.size()) > 1;
    return keep ? RowSampler.of(rotated.draw(rotated.rows()), random) : rotated;
  }

  private Matrix residuals(RowSampler rotated, CodeSpace space) {
    Function<Matrix, int[]> assigner = space.partition().assigner();
    return rotated
        .map(
            rotated.columns(),
            batch -> {
              workers.checkAborted();
              return space.residuals(batch, assigner.apply(batch));
            })
        .draw(heap.dictionarySample(recipe.sampleSize(all.size()), rotated.columns()));
  }

  private Model finish(CodeSpace space, Quantizer quantizer, RowSampler centered) {
    Options options = recipe.options().only(Key.Role.TRAINING);
    Norms norms =
        new Norms(
            quantizer.residual() == recipe.residual()
                ? recipe.norm(space.partition().lists())
                : NormStorage.FLOAT,
            new float[0]);
    ModelEncoder encoder =
        new ModelEncoder(
            new Model(
                options, all.size(), space, quantizer, norms, Fit.UNMEASURED, Fit.UNMEASURED));
    if (norms.storage() == NormStorage.BYTE) {
      FloatBuffer terms = FloatBuffer.allocate(4096);
      centered.stream(
          terms.capacity(), batch -> terms.put(encoder.encode(batch, workers).normTerms()));
      norms = Norms.learnByte(Arrays.copyOf(terms.array(), terms.position()));
    }
    Fit fit = encoder.fit(testVectors(all, space.centering()), workers);
    return new Model(options, all.size(), space, quantizer, norms, fit, Fit.UNMEASURED);
  }
}
