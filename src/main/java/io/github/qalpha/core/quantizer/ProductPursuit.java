package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.Matrix;

/** Algorithm 4: encoding with Qα-PQ, and with classical PQ when there are no weights. */
final class ProductPursuit extends Pursuit {
  ProductPursuit(Quantizer quantizer) {
    super(quantizer);
  }

  static Codes nearestAtoms(Quantizer quantizer, Matrix vectors) {
    Codes codes = new Codes(vectors.rows(), quantizer.m());
    for (int position = 0; position < quantizer.m(); position++) {
      codes.setAtoms(position, quantizer.dictionary(position).nearest(vectors).rows());
    }
    return codes;
  }

  @Override
  public Codes encode(Matrix vectors) {
    return quantizeWeights(vectors, nearestAtoms(quantizer(), vectors));
  }

  @Override
  Matrix idealWeights(Matrix vectors, Codes codes) {
    Matrix weights = Matrix.zeros(vectors.rows(), codes.m());
    for (int row = 0; row < vectors.rows(); row++) {
      for (int position = 0; position < codes.m(); position++) {
        Dictionary dictionary = quantizer().dictionary(position);
        int atom = codes.atom(row, position);
        weights.set(
            row,
            position,
            dictionary.idealWeight(
                atom, dictionary.dot(atom, vectors.values(), vectors.start(row))));
      }
    }
    return weights;
  }
}
