package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;

/**
 * Finds the weight codeword {@code a} with the least {@code Σ g (a - α)²}, where {@code α} are the
 * ideal weights and {@code g} the atoms' squared norms. For orthogonal atoms that is the true
 * error.
 */
final class CodewordFinder {
  private final int m;
  private final NearestRows finder;

  CodewordFinder(Matrix weights) {
    m = weights.columns();
    Matrix terms = Matrix.zeros(weights.rows(), 2 * m);
    for (int codeword = 0; codeword < weights.rows(); codeword++) {
      for (int position = 0; position < m; position++) {
        float weight = weights.get(codeword, position);
        terms.set(codeword, position, weight);
        terms.set(codeword, m + position, -weight * weight / 2);
      }
    }
    finder = NearestRows.byInnerProduct(terms);
  }

  /** Room for the wishes of some vectors. */
  Matrix wishes(int vectors) {
    return Matrix.zeros(vectors, 2 * m);
  }

  /** Notes {@code g α} and {@code g} for one atom of a vector. */
  static void wish(Matrix wishes, int vector, int position, float dot, float squaredNorm) {
    wishes.set(vector, position, dot);
    wishes.set(vector, wishes.columns() / 2 + position, squaredNorm);
  }

  int[] best(Matrix wishes, int count) {
    return finder.findSeveral(wishes, count);
  }
}
