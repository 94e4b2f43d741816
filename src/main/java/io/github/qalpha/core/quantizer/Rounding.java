package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.Grid;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Puts a quantizer's atoms and weights on the coarsest {@link Grid} that its error hides. */
public final class Rounding {
  /** The share of the median coding error that rounding may add. */
  private static final double TOLERATED = 0.001;

  /** The share of its atoms' squared length by which a 4-bit residual layer may be rounded. */
  private static final double MAX_TOLERATED_IN_LAYER = 0.08;

  private static final int TRIAL_SIZE = 256;

  private Rounding() {}

  /**
   * The quantizer, rounded.
   *
   * @param sample vectors like those that it will code
   * @param fixed how many leading dictionaries codes already depend on; they stay as they are
   */
  public static Quantizer of(Quantizer exact, Matrix sample, int fixed, Workers workers) {
    Matrix trial = sample.select(Sampling.spread(sample.rows(), TRIAL_SIZE, new Random(0)));
    Matrix errors = exact.sharedLayers() ? trial.directions() : trial;
    Codes codes = exact.encoder().encodeAll(errors, workers);
    double error = medianSquaredNorm(exact.addTo(codes, -1, errors));
    if (exact.sharedLayers()) {
      return ofSharedLayers(exact, fixed, sample.rows(), error);
    }
    double tolerance = TOLERATED * error / exact.m();
    List<Dictionary> dictionaries = new ArrayList<>(exact.dictionaries());
    double longestAtoms = 0;
    for (int position = 0; position < exact.m(); position++) {
      Dictionary dictionary = exact.dictionary(position);
      longestAtoms = Math.max(longestAtoms, dictionary.atoms().meanSquaredNorm());
      if (position >= fixed) {
        Matrix atoms =
            Grid.round(dictionary.atoms(), tolerance / meanSquaredWeight(exact, codes, position));
        dictionaries.set(position, new Dictionary(dictionary.from(), atoms));
      }
    }
    // Weights are few, so they get a finer grid; a step of at most one keeps a weight of one exact.
    double weightTolerance = Math.min(tolerance / longestAtoms / 4, 1 / 12.0) * exact.m();
    Matrix weights =
        exact.style() == Style.SHARED_WEIGHT
            ? exact.weights()
            : Grid.round(exact.weights(), weightTolerance);
    return new Quantizer(exact.residual(), exact.style(), dictionaries, weights);
  }

  private static Quantizer ofSharedLayers(
      Quantizer exact, int fixed, int sampleSize, double error) {
    // Later layers code the rounding too, so a layer merely gains that share less. It is kept well
    // below the sampling noise of an atom, which is the mean of a sixteenth of the sample.
    double share = Math.min(MAX_TOLERATED_IN_LAYER, 4.0 * exact.dimensions() / sampleSize);
    List<Dictionary> layers = new ArrayList<>(exact.dictionaries());
    for (int layer = fixed; layer < exact.m(); layer++) {
      Matrix atoms = exact.dictionary(layer).atoms();
      // Where layers leave little error, the later ones are too fine to make up for more.
      double tolerance = Math.min(share * atoms.meanSquaredNorm(), error / exact.m());
      layers.set(layer, new Dictionary(0, Grid.round(atoms, tolerance)));
    }
    return new Quantizer(true, exact.style(), new StackedDictionaries(layers), exact.weights());
  }

  private static double medianSquaredNorm(Matrix rows) {
    double[] squaredNorms = new double[rows.rows()];
    Arrays.setAll(squaredNorms, rows::squaredNorm);
    Arrays.sort(squaredNorms);
    return squaredNorms[squaredNorms.length / 2];
  }

  private static double meanSquaredWeight(Quantizer quantizer, Codes codes, int position) {
    return Arrays.stream(codes.codewords())
        .mapToDouble(codeword -> Math.pow(quantizer.weight(codeword, position), 2))
        .average()
        .orElseThrow();
  }
}
