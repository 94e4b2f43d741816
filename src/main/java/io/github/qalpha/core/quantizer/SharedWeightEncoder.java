package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows.Matches;

/**
 * Codes a vector's direction with the atoms and its length with one weight. Short and long vectors
 * get the same relative precision, and the 4-bit scan can apply the weight as it goes.
 */
record SharedWeightEncoder(Quantizer quantizer) implements Encoder {
  @Override
  public Codes encode(Matrix vectors) {
    Matrix directions = vectors.copy();
    float[] lengths = new float[vectors.rows()];
    for (int row = 0; row < lengths.length; row++) {
      lengths[row] = directions.normalize(row);
    }
    Codes codes = new Codes(vectors.rows(), quantizer.m());
    float[] dots = new float[lengths.length];
    float[] squaredNorms = new float[lengths.length];
    for (int position = 0; position < quantizer.m(); position++) {
      Dictionary dictionary = quantizer.dictionary(position);
      Matches nearest = dictionary.nearest(directions);
      codes.setAtoms(position, nearest.rows());
      for (int row = 0; row < lengths.length; row++) {
        float squaredNorm = dictionary.squaredNorm(nearest.rows()[row]);
        dots[row] += nearest.scores()[row] + squaredNorm / 2;
        squaredNorms[row] += squaredNorm;
      }
    }
    for (int row = 0; row < lengths.length; row++) {
      float weight = squaredNorms[row] > 0 ? lengths[row] * dots[row] / squaredNorms[row] : 0;
      codes.codewords()[row] = NibbleTable.weightIndex(weight);
    }
    return codes;
  }
}
