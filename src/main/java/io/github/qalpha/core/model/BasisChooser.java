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
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.core.transform.LeadingAxes;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.core.transform.Rotation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** Chooses the axes in which vectors are coded, and the length of code that suits them. */
record BasisChooser(Recipe recipe, WritingHeap heap, Random random, Workers workers) {
  static final int LARGEST_SAMPLE = 16_384;

  private static final int PRINCIPAL_SAMPLE = 8192;

  /** With fewer vectors for each axis, a basis fits its sample and not the data. */
  private static final int VECTORS_PER_AXIS = 4;

  /** The squared error of a rounded axis of a full rotation, which even the longest codes hide. */
  private static final double AXIS_ROUNDING = 1e-8;

  /** Its rounding adds about a hundredth to the error of an estimate. */
  private static final int BASIS_BITS = 5;

  /** About what a stored value of a residual atom or of a leading axis takes. */
  private static final double BYTES_PER_VALUE = 0.6;

  /** A code's weight and norm, and its place in the two maps. */
  private static final int BYTES_BESIDE_ATOMS = 8;

  private static final double[] BITS_PER_AXIS = {2, 4 / 3.0, 1};
  private static final double SHORT_CODE = 0.75;

  /**
   * Of the bases that read nearly as few vectors, the one with most axes wins. Short queries, and
   * nearer neighbours than a sample holds, depend more on weak axes than the trial can show.
   */
  private static final double NEARLY_AS_FEW = 1.05;

  /** A rotation, and the atoms in a code that suit it. */
  record Basis(Rotation rotation, int m) {}

  /** A code of this share of the usual length, on so many leading axes or on all dimensions. */
  private record Shape(double length, int axes) {}

  Basis choose(VectorSource vectors, Centering centering) {
    int dimensions = recipe.dimensions();
    int m = recipe.m();
    RowSampler centered = new Inliers(vectors, centering, random, workers);
    return switch (recipe.rotationKind()) {
      case OFF -> new Basis(new Rotation.Identity(dimensions), m);
      case RANDOM -> new Basis(hadamard(dimensions), m);
      case PCA -> {
        Matrix sample = centered.draw(rows(PRINCIPAL_SAMPLE, dimensions));
        Matrix axes = new Orthogonal(random, workers).principalAxes(sample, dimensions, 8);
        yield new Basis(dense(axes.select(Sampling.permutation(dimensions, random))), m);
      }
      case LEARNED -> {
        int wanted = Math.min(recipe.sampleSize(heap.vectors()), LARGEST_SAMPLE);
        Matrix sample = centered.draw(rows(wanted, dimensions));
        yield new Basis(
            dense(new OpqLearner(m, Math.min(recipe.k(), 256), random, workers).learn(sample)), m);
      }
      case LEADING_AXES -> {
        int axes = recipe.options().integer(Key.AXES, dimensions);
        yield new Basis(mixed(leadingAxes(centered, axes), Byte.SIZE), m);
      }
      case FROM_DATA -> byTrial(vectors, centering);
    };
  }

  private int rows(int wanted, int axes) {
    return Math.max(1, heap.basisSample(wanted, axes));
  }

  private Matrix leadingAxes(RowSampler centered, int axes) {
    Matrix sample = centered.draw(rows(Math.max(PRINCIPAL_SAMPLE, VECTORS_PER_AXIS * axes), axes));
    return new LeadingAxes(random, workers).learn(sample, axes);
  }

  /** It follows from the seed alone, so a model need not store it. */
  private HadamardRotation hadamard(int axes) {
    return HadamardRotation.random(axes, new Random(recipe.seed()));
  }

  private Rotation dense(Matrix axes) {
    return new Rotation.Dense(
        new StoredRows.Floats(recipe.paper() ? axes : Grid.round(axes, AXIS_ROUNDING)));
  }

  /** A random basis of the space that some axes span, so that each atom gets an even share. */
  private Rotation mixed(Matrix axes, int bits) {
    Matrix basis = hadamard(axes.rows()).forBatches().apply(axes.transposed()).transposed();
    return new Rotation.Dense(StoredRows.Bytes.rounding(basis, bits));
  }

  /** Tries each number of axes with the usual code, and then the best with a shorter one. */
  private Basis byTrial(VectorSource vectors, Centering centering) {
    int[] trialRows =
        Sampling.spread(
            vectors.size(), Math.min(vectors.size() / 3, ReadsTrial.rows(heap)), random);
    // A query for inner products need not lie where the data does, so no axis is dropped.
    List<Shape> shapes = centering.metric() == Metric.INNER_PRODUCT ? List.of() : truncations();
    Shape best = new Shape(1, recipe.dimensions());
    if (trialRows.length < ReadsTrial.FEWEST_ROWS || (shapes.isEmpty() && !recipe.residual())) {
      return whole(best);
    }
    // The trial's vectors are not among those that the axes are learned from.
    Matrix axes =
        shapes.isEmpty()
            ? Matrix.zeros(0, recipe.dimensions())
            : leadingAxes(
                new Inliers(vectors.without(trialRows), centering, random, workers),
                shapes.getLast().axes());
    VectorSource unseen =
        VectorSource.of(trialRows.length, vectors.dimensions(), i -> vectors.vector(trialRows[i]));
    Matrix sample =
        distinct(new Inliers(unseen, centering, random, workers).draw(trialRows.length));
    if (sample.rows() < ReadsTrial.FEWEST_ROWS / 2) {
      return whole(best);
    }
    ReadsTrial trial = new ReadsTrial(sample, axes, random, workers);
    double[] reads = shapes.stream().mapToDouble(shape -> reads(shape, trial)).toArray();
    double fewest = Arrays.stream(reads).min().orElse(0);
    double wholeCost = cost(best, reads(best, trial));
    double least = wholeCost;
    for (int i = 0; i < reads.length; i++) {
      if (reads[i] <= NEARLY_AS_FEW * fewest && cost(shapes.get(i), reads[i]) < wholeCost) {
        best = shapes.get(i);
        least = cost(best, reads[i]);
      }
    }
    if (recipe.sizeIsOpen()) {
      Shape shorter =
          new Shape(SHORT_CODE, isWhole(best) ? best.axes() : (int) (SHORT_CODE * best.axes()));
      best = cost(shorter, reads(shorter, trial)) < least ? shorter : best;
    }
    if (isWhole(best)) {
      return whole(best);
    }
    return new Basis(mixed(axes.rows(0, best.axes()), BASIS_BITS), m(best));
  }

  /** Copies find each other under any code, and would make a short one look good. */
  private static Matrix distinct(Matrix sample) {
    Set<Integer> seen = new HashSet<>();
    int[] kept =
        IntStream.range(0, sample.rows())
            .filter(row -> seen.add(Arrays.hashCode(sample.row(row))))
            .toArray();
    return kept.length == sample.rows() ? sample : sample.select(kept);
  }

  /** The numbers of axes that are worth a trial, ascending. */
  private List<Shape> truncations() {
    List<Shape> shapes = new ArrayList<>();
    for (double bitsPerAxis : BITS_PER_AXIS) {
      int axes = Math.max(recipe.productM(), (int) (productBits() / bitsPerAxis));
      int rows = VECTORS_PER_AXIS * axes;
      if (8 * axes <= 7 * recipe.dimensions()
          && heap.basisSample(rows, axes) == rows
          && basisBytes(axes) <= productBits() / 8.0 * heap.vectors()) {
        shapes.add(new Shape(1, axes));
      }
    }
    return shapes;
  }

  /** Residual atoms span all axes, so no rotation would help them. */
  private Basis whole(Shape shape) {
    int dimensions = recipe.dimensions();
    return new Basis(
        recipe.residual() ? new Rotation.Identity(dimensions) : hadamard(dimensions), m(shape));
  }

  private double reads(Shape shape, ReadsTrial trial) {
    int nibbles = Math.clamp((long) (shape.length() * productBits() / 4), 1, shape.axes());
    return trial.reads(shape.axes(), nibbles);
  }

  /** A quarter fewer bytes are worth a tenth more reads; a sample understates how those grow. */
  private double cost(Shape shape, double reads) {
    return reads * Math.cbrt(bytesPerVector(shape));
  }

  /** With a copy of the model for as many vectors as it will serve in one segment. */
  private double bytesPerVector(Shape shape) {
    double dictionaries =
        recipe.residual() ? BYTES_PER_VALUE * m(shape) * recipe.k() * shape.axes() : 0;
    double model = dictionaries + (isWhole(shape) ? 0 : basisBytes(shape.axes()));
    return m(shape) * atomBits() / 8.0
        + BYTES_BESIDE_ATOMS
        + model / Model.MAX_GROWTH / heap.vectors();
  }

  private double basisBytes(int axes) {
    return BYTES_PER_VALUE * axes * recipe.dimensions();
  }

  private boolean isWhole(Shape shape) {
    return shape.axes() == recipe.dimensions();
  }

  /** In whole bytes of two atoms. */
  private int m(Shape shape) {
    return shape.length() == 1
        ? recipe.m()
        : Math.min(recipe.m(), 2 * (int) Math.max(1, shape.length() * recipe.m() / 2));
  }

  /** Of the product code that this code is, or stands in for. */
  private int productBits() {
    return recipe.productM() * atomBits();
  }

  private int atomBits() {
    return Integer.numberOfTrailingZeros(recipe.k());
  }
}
