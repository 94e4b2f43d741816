package io.github.qalpha.core.model;

import io.github.qalpha.core.math.Grid;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Orthogonal;
import io.github.qalpha.core.math.RowSampler;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.NormStorage;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.partition.InvertedFile;
import io.github.qalpha.core.partition.ListLearner;
import io.github.qalpha.core.partition.Partition;
import io.github.qalpha.core.quantizer.AtomProducts;
import io.github.qalpha.core.quantizer.OpqLearner;
import io.github.qalpha.core.quantizer.ProductLearner;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import io.github.qalpha.core.quantizer.ResidualLearner;
import io.github.qalpha.core.quantizer.Rounding;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.core.transform.LeadingAxes;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.core.transform.Rotation;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Trains a model, stage by stage. The same vectors and recipe give the same model. */
public final class ModelTrainer {
  private static final int MAX_HELD_OUT = 400;

  /** 17 MB, a little over what Lucene buffers by default. */
  private static final int MAX_KEPT_FLOATS = 17 << 18;

  /** Fewer axes lose more than their finer codes gain, and more axes the reverse. */
  private static final int BITS_PER_AXIS = 2;

  /** A basis that takes this share of the atoms' bytes is not worth shrinking. */
  private static final double SLIGHT_BASIS = 0.05;

  /** Its rounding adds about a hundredth to the error of an estimate. */
  private static final int COARSE_BASIS_BITS = 5;

  /** The share of the variance that rounding the center may add. */
  private static final double CENTER_ROUNDING = 1e-4;

  /** The squared error of a rounded axis of a full rotation, which even the longest codes hide. */
  private static final double AXIS_ROUNDING = 1e-8;

  private final VectorSource all;
  private final VectorSource training;
  private final Recipe recipe;
  private final Workers workers;
  private final Random random;

  public ModelTrainer(VectorSource vectors, Recipe recipe, Workers workers) {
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

  /** A rotation, and the atoms in a code that suit it. */
  private record Basis(Rotation rotation, int m) {}

  public Model train(Metric metric) {
    Matrix first = training.read(Sampling.spread(training.size(), 1024, random));
    Centering centering = centering(first, metric);
    RowSampler centered = new Inliers(training, centering, random, workers);
    Basis basis = basis(centered, metric);
    Rotation rotation = basis.rotation();
    RowSampler rotated = rotated(centered, rotation);
    CodeSpace space = new CodeSpace(centering, rotation, partition(rotated, metric));
    Style style =
        recipe.paper() ? Style.PAPER : recipe.sharedWeight() ? Style.SHARED_WEIGHT : Style.REFINED;
    Matrix sample = residuals(rotated, space);
    Quantizer quantizer =
        recipe.residual()
            ? new ResidualLearner(basis.m(), recipe.k(), recipe.p(), random, workers)
                .learn(sample, style)
            : new ProductLearner(basis.m(), recipe.k(), recipe.p(), random, workers)
                .learn(sample, style);
    return finish(space, rounded(quantizer, sample, 0), centered);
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

  /** Whether the recipe is that of {@code base} but for more layers, which {@link #extend} adds. */
  public static boolean canExtend(Model base, Recipe recipe) {
    return recipe.k() == base.quantizer().k()
        && !(recipe.sharedWeight() && recipe.sizeIsOpen())
        && canGrow(base, recipe.m())
        && withoutSize(base.options()).equals(withoutSize(recipe.options()));
  }

  /** Whether {@link #extend} can take {@code base} to so many {@link Model#layers}. */
  public static boolean canGrow(Model base, int layers) {
    Quantizer quantizer = base.quantizer();
    return quantizer.residual()
        && layers > base.layers()
        && (quantizer.style() == Style.PAPER
            || AtomProducts.fit(base.dictionariesIn(layers), quantizer.k()));
  }

  private static Options withoutSize(Options options) {
    return options.only(Key.Role.TRAINING).keeping(key -> key != Key.M && key != Key.BYTES);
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

  private Basis basis(RowSampler centered, Metric metric) {
    int dimensions = recipe.dimensions();
    int m = recipe.m();
    return switch (recipe.turn()) {
      case OFF -> new Basis(new Rotation.Identity(dimensions), m);
      case RANDOM -> new Basis(hadamard(), m);
      case PCA -> {
        Matrix axes =
            new Orthogonal(random, workers).principalAxes(centered.draw(8192), dimensions, 8);
        yield new Basis(dense(axes.select(Sampling.permutation(dimensions, random))), m);
      }
      case LEARNED -> {
        Matrix sample = centered.draw(Math.min(recipe.sampleSize(all.size()), 16_384));
        yield new Basis(
            dense(new OpqLearner(m, Math.min(recipe.k(), 256), random, workers).learn(sample)), m);
      }
      case LEADING_AXES -> {
        int axes = recipe.options().integer(Key.AXES, dimensions);
        yield new Basis(new LeadingAxes(Byte.SIZE, random, workers).learn(centered, axes), m);
      }
      // A query for inner products need not lie where the data does, so no axis is dropped.
      case FROM_DATA ->
          (metric == Metric.INNER_PRODUCT ? Optional.<Basis>empty() : truncated(centered))
              .orElseGet(
                  () ->
                      new Basis(
                          recipe.residual() ? new Rotation.Identity(dimensions) : hadamard(), m));
    };
  }

  /** It follows from the seed alone, so a model need not store it, and segments share it. */
  private Rotation hadamard() {
    return HadamardRotation.random(recipe.dimensions(), new Random(recipe.seed()));
  }

  private Rotation dense(Matrix axes) {
    return new Rotation.Dense(
        new StoredRows.Floats(recipe.paper() ? axes : Grid.round(axes, AXIS_ROUNDING)));
  }

  private Optional<Basis> truncated(RowSampler centered) {
    int atomBits = Integer.numberOfTrailingZeros(recipe.k());
    // Data that fills so small a part of its space needs a shorter code, and the basis takes bytes.
    int fullM = recipe.productM();
    boolean shorten = recipe.sizeIsOpen() && fullM * atomBits < 0.75 * recipe.dimensions();
    int m = shorten ? Math.max(1, fullM * 3 / 8 * 2) : fullM;
    int axes = Math.max(m, m * atomBits / BITS_PER_AXIS);
    int basisBits = Byte.SIZE;
    if (recipe.residual()) {
      // Residual atoms span all axes, so a basis that drops a third of them pays for itself.
      if (3 * axes > 2 * recipe.dimensions()) {
        return Optional.empty();
      }
    } else if (basisShare(basisBits) > SLIGHT_BASIS) {
      // A small segment rounds its basis coarsely, and shortens an open code to pay for the rest.
      basisBits = COARSE_BASIS_BITS;
      double share = basisShare(basisBits);
      if (share > (recipe.sizeIsOpen() ? 0.5 : 0.25)) {
        return Optional.empty();
      } else if (recipe.sizeIsOpen() && share > SLIGHT_BASIS) {
        m = Math.max(1, 2 * (int) (m * (1 + SLIGHT_BASIS) / (1 + share) / 2));
        axes = Math.max(m, m * atomBits / BITS_PER_AXIS);
      }
    }
    int atoms = recipe.m() * m / fullM;
    return new LeadingAxes(basisBits, random, workers)
        .ifBetter(centered, axes, m * atomBits, fullM * atomBits)
        .map(rotation -> new Basis(rotation, atoms));
  }

  /** What a basis with entries of so many bits takes, over what the segment's atoms take. */
  private double basisShare(int bits) {
    return recipe.dimensions() * bits / (double) BITS_PER_AXIS / all.size();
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
        (long) rotated.rows() * rotated.columns() <= MAX_KEPT_FLOATS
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
        .draw(recipe.sampleSize(all.size()));
  }

  private Model finish(CodeSpace space, Quantizer quantizer, RowSampler centered) {
    Options options = recipe.options().only(Key.Role.TRAINING);
    Norms norms = new Norms(recipe.norm(space.partition().lists()), new float[0]);
    ModelEncoder encoder =
        new ModelEncoder(new Model(options, all.size(), space, quantizer, norms, Fit.UNMEASURED));
    if (norms.storage() == NormStorage.BYTE) {
      norms = Norms.learnByte(encoder.encode(centered.draw(4096), workers).normTerms());
    }
    Fit fit = encoder.fit(testVectors(all, space.centering()), workers);
    return new Model(options, all.size(), space, quantizer, norms, fit);
  }
}
