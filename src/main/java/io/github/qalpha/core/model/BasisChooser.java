package io.github.qalpha.core.model;

import io.github.qalpha.core.math.Grid;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Orthogonal;
import io.github.qalpha.core.math.RowSampler;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.quantizer.OpqLearner;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.core.transform.LeadingAxes;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.core.transform.Rotation;
import java.util.Optional;
import java.util.Random;

/** Chooses the axes in which so many vectors are coded, and the length of code that suits them. */
record BasisChooser(Recipe recipe, int vectors, Random random, Workers workers) {
  /** Fewer axes lose more than their finer codes gain, and more axes the reverse. */
  private static final int BITS_PER_AXIS = 2;

  /** The squared error of a rounded axis of a full rotation, which even the longest codes hide. */
  private static final double AXIS_ROUNDING = 1e-8;

  /** A basis that takes this share of the atoms' bytes is not worth shrinking. */
  private static final double SLIGHT_BASIS = 0.05;

  /** Its rounding adds about a hundredth to the error of an estimate. */
  private static final int COARSE_BASIS_BITS = 5;

  /** A product code that is a tenth shorter needs about a fifth more reads. */
  private static final double SHORTEST_PRODUCT = 0.95;

  /** About what a stored value of a residual atom or of a leading axis takes. */
  private static final double BYTES_PER_VALUE = 0.6;

  /** What a residual code and its share of the model may take, over the code's usual length. */
  private static final double RESIDUAL_BUDGET = 1.25;

  /** Residual codes any shorter would need several times the rescoring. */
  private static final double LEAST_AFFORDABLE = 0.7;

  /** A rotation, and the atoms in a code that suit it. */
  record Basis(Rotation rotation, int m) {}

  Basis choose(RowSampler centered, Metric metric) {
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
        Matrix sample = centered.draw(Math.min(recipe.sampleSize(vectors), 16_384));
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
              .orElseGet(this::whole);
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

  /** Residual atoms span all axes, so no rotation would help them. */
  private Basis whole() {
    if (!recipe.residual()) {
      return new Basis(hadamard(), recipe.m());
    }
    double share = affordable(recipe.m(), recipe.dimensions(), 0);
    return new Basis(new Rotation.Identity(recipe.dimensions()), shortened(recipe.m(), share));
  }

  private Optional<Basis> truncated(RowSampler centered) {
    // Data that fills so small a part of its space needs a shorter code, and the basis takes bytes.
    int fullM = recipe.productM();
    boolean shorten = recipe.sizeIsOpen() && fullM * atomBits() < 0.75 * recipe.dimensions();
    int m = shorten ? Math.max(1, fullM * 3 / 8 * 2) : fullM;
    int basisBits = basisShare(Byte.SIZE) > SLIGHT_BASIS ? COARSE_BASIS_BITS : Byte.SIZE;
    LeadingAxes learner = new LeadingAxes(basisBits, random, workers);
    return recipe.residual()
        ? truncatedResidual(centered, learner, m)
        : truncatedProduct(centered, learner, m);
  }

  /** A small segment shortens an open code a little, towards what its basis takes. */
  private Optional<Basis> truncatedProduct(RowSampler centered, LeadingAxes learner, int usualM) {
    double share = basisShare(learner.basisBits());
    if (share > (recipe.sizeIsOpen() ? 1 : 0.25)) {
      return Optional.empty();
    }
    double length = Math.max(SHORTEST_PRODUCT, (1 + SLIGHT_BASIS) / (1 + share));
    int m =
        recipe.sizeIsOpen() && length < 1 ? Math.max(1, 2 * (int) (usualM * length / 2)) : usualM;
    return learner
        .ifBetter(centered, axesFor(m), m * atomBits(), recipe.m() * atomBits())
        .map(rotation -> new Basis(rotation, m));
  }

  /** Takes the axes of the product code that it stands in for. */
  private Optional<Basis> truncatedResidual(
      RowSampler centered, LeadingAxes learner, int productM) {
    int axes = axesFor(productM);
    // Residual atoms span all axes, so a basis that drops a third of them pays for itself.
    if (3 * axes > 2 * recipe.dimensions()) {
      return Optional.empty();
    }
    int fullM = recipe.productM();
    double share = affordable(recipe.m() * productM / fullM, axes, recipe.dimensions());
    return learner
        .ifBetter(
            centered,
            (int) Math.ceil(share * axes),
            (int) (share * productM * atomBits()),
            (int) (share * fullM * atomBits()))
        .map(rotation -> new Basis(rotation, shortened(recipe.m(), share * productM / fullM)));
  }

  private int atomBits() {
    return Integer.numberOfTrailingZeros(recipe.k());
  }

  private int axesFor(int productM) {
    return Math.max(productM, productM * atomBits() / BITS_PER_AXIS);
  }

  /** What a basis with entries of so many bits takes, over what a segment's product atoms take. */
  private double basisShare(int bits) {
    return recipe.dimensions() * bits / (double) BITS_PER_AXIS / vectors;
  }

  /**
   * The share of its layers and axes that a residual code keeps. It is there to save memory, so in
   * a small segment it gives way to the model.
   */
  private double affordable(int layers, int axes, int basisColumns) {
    if (!recipe.residual() || !recipe.sizeIsOpen()) {
      return 1;
    }
    double code = layers / 2.0;
    double model = BYTES_PER_VALUE * axes * (layers * recipe.k() + basisColumns) / vectors;
    return Math.clamp(RESIDUAL_BUDGET * code / (code + model), LEAST_AFFORDABLE, 1);
  }

  /** In whole bytes of two layers. */
  private static int shortened(int layers, double share) {
    return share == 1 ? layers : 2 * (int) Math.max(1, Math.round(share * layers / 2));
  }
}
