package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.LeastSquares;
import io.github.qalpha.core.math.Matrix;

/** Algorithm 2: encoding with Qα-RVQ, and with classical RVQ when there are no weights. */
final class ResidualPursuit extends Pursuit implements ResidualEncoder {
  ResidualPursuit(Quantizer quantizer) {
    super(quantizer);
  }

  /**
   * One step of the pursuit (equation 3): takes an atom out of a residual, and gives its weight.
   */
  static float takeOut(
      Dictionary dictionary, int atom, boolean weighted, Matrix residuals, int row) {
    float[] values = residuals.values();
    int start = residuals.start(row);
    float weight = weighted ? dictionary.idealWeight(atom, dictionary.dot(atom, values, start)) : 1;
    dictionary.addTo(atom, -weight, values, start);
    return weight;
  }

  @Override
  public Codes extend(Matrix vectors, Codes kept) {
    Codes codes = new Codes(vectors.rows(), quantizer().m());
    Matrix residuals = vectors.copy();
    for (int layer = 0; layer < codes.m(); layer++) {
      Dictionary dictionary = quantizer().dictionary(layer);
      int[] atoms = layer < kept.m() ? kept.atomsAt(layer) : dictionary.nearest(residuals).rows();
      codes.setAtoms(layer, atoms);
      for (int row = 0; row < atoms.length; row++) {
        takeOut(dictionary, atoms[row], quantizer().p() > 1, residuals, row);
      }
    }
    return quantizeWeights(vectors, codes);
  }

  /** Equation 4. */
  @Override
  Matrix idealWeights(Matrix vectors, Codes codes) {
    Matrix weights = Matrix.zeros(vectors.rows(), codes.m());
    AtomProducts products = AtomProducts.computed(quantizer());
    LeastSquares equations = new LeastSquares(codes.m());
    for (int row = 0; row < vectors.rows(); row++) {
      products.pose(equations, codes, row, vectors);
      weights.setRow(row, equations.solve());
    }
    return weights;
  }
}
