package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.LeastSquares;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import java.util.ArrayList;
import java.util.List;

/** Fits a quantizer's atoms or weights to the true error of a sample whose codes stay fixed. */
record Refit(Workers workers) {
  /** Vectors' worth of trust in an atom's old value, so that a rare atom does not learn noise. */
  private static final float INERTIA = 4;

  /** Moves each dictionary in turn to fit what all the others leave. */
  Quantizer atoms(Quantizer quantizer, Matrix sample, Codes codes) {
    return atoms(quantizer, sample, codes, INERTIA);
  }

  /** The same, with {@code inertia} vectors' worth of trust in each atom's old value. */
  Quantizer atoms(Quantizer quantizer, Matrix sample, Codes codes, float inertia) {
    // The sample holds the errors meanwhile, which spares a copy of it.
    Matrix errors = quantizer.addTo(codes, -1, sample);
    List<Dictionary> moved = new ArrayList<>();
    workers.inOrder(
        quantizer.m(), position -> moved.add(moved(quantizer, position, errors, codes, inertia)));
    Quantizer refitted =
        new Quantizer(quantizer.residual(), quantizer.style(), moved, quantizer.weights());
    refitted.addTo(codes, 1, errors);
    return refitted;
  }

  private static Dictionary moved(
      Quantizer quantizer, int position, Matrix errors, Codes codes, float inertia) {
    Dictionary old = quantizer.dictionary(position);
    Matrix steps = Matrix.zeros(quantizer.k(), old.width());
    float[] support = new float[quantizer.k()];
    float total = 0;
    for (int row = 0; row < errors.rows(); row++) {
      int atom = codes.atom(row, position);
      float weight = quantizer.weight(codes.codewords()[row], position);
      Kernels.BEST.addScaled(
          weight,
          errors.values(),
          errors.start(row) + old.from(),
          steps.values(),
          steps.start(atom),
          old.width());
      support[atom] += weight * weight;
      total += weight * weight;
    }
    Matrix atoms = old.atoms().copy();
    for (int atom = 0; atom < support.length; atom++) {
      steps.scale(atom, 1 / (support[atom] + inertia * total / errors.rows() + 1e-20f));
      atoms.addScaled(atom, 1, steps, atom);
    }
    Dictionary change = new Dictionary(old.from(), steps);
    for (int row = 0; row < errors.rows(); row++) {
      float weight = quantizer.weight(codes.codewords()[row], position);
      change.addTo(codes.atom(row, position), -weight, errors.values(), errors.start(row));
    }
    return new Dictionary(old.from(), atoms);
  }

  /** The atoms are orthogonal, so each weight is fitted alone. The first codeword stays. */
  Quantizer productWeights(Quantizer quantizer, Matrix sample, Codes codes) {
    Matrix weights = quantizer.weights().copy();
    Grouping users = Grouping.of(codes.codewords(), quantizer.p());
    for (int codeword = 1; codeword < quantizer.p(); codeword++) {
      int[] rows = users.members(codeword);
      for (int position = 0; position < quantizer.m(); position++) {
        Dictionary dictionary = quantizer.dictionary(position);
        float dots = 0;
        float squaredNorms = 0;
        for (int row : rows) {
          dots += dictionary.dot(codes.atom(row, position), sample.values(), sample.start(row));
          squaredNorms += dictionary.squaredNorm(codes.atom(row, position));
        }
        if (squaredNorms > 1e-20f) {
          weights.set(codeword, position, dots / squaredNorms);
        }
      }
    }
    return quantizer.withWeights(weights);
  }

  Quantizer residualWeights(
      Quantizer quantizer, AtomProducts products, Matrix sample, Codes codes) {
    Matrix weights = quantizer.weights().copy();
    Grouping users = Grouping.of(codes.codewords(), quantizer.p());
    workers.forEach(
        quantizer.p(),
        codeword -> {
          int[] rows = users.members(codeword);
          if (rows.length > 0) {
            LeastSquares all = new LeastSquares(quantizer.m());
            LeastSquares one = new LeastSquares(quantizer.m());
            for (int row : rows) {
              products.pose(one, codes, row, sample);
              all.add(one);
            }
            weights.setRow(codeword, all.solve());
          }
        });
    return quantizer.withWeights(weights);
  }
}
