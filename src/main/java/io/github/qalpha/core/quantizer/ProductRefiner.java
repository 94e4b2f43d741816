package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.Matrix;

/**
 * Encodes Qα-PQ by true error. It starts from the code of classical PQ, whose weights are the first
 * codeword, and chooses codeword and atoms in turn. No step can raise the error.
 */
final class ProductRefiner implements Encoder {
  private static final int ROUNDS = 2;

  /** Dividing by a smaller weight would overflow; such an atom hardly matters. */
  private static final float SMALLEST_DIVISOR = 1e-6f;

  private final Quantizer quantizer;
  private final CodewordFinder codewords;

  ProductRefiner(Quantizer quantizer) {
    this.quantizer = quantizer;
    this.codewords = new CodewordFinder(quantizer.weights());
  }

  @Override
  public Quantizer quantizer() {
    return quantizer;
  }

  @Override
  public Codes encode(Matrix vectors) {
    Codes codes = ProductPursuit.nearestAtoms(quantizer, vectors);
    if (quantizer.p() == 1) {
      return codes;
    }
    for (int round = 1; round < ROUNDS; round++) {
      codes =
          ProductPursuit.nearestAtoms(
              quantizer, unweighted(vectors, withBestCodewords(vectors, codes)));
    }
    return withBestCodewords(vectors, codes);
  }

  /** The atom that fits x best under a weight a is the one nearest to x / a. */
  private Matrix unweighted(Matrix vectors, Codes codes) {
    Matrix targets = vectors.copy();
    for (int row = 0; row < vectors.rows(); row++) {
      for (int position = 0; position < quantizer.m(); position++) {
        float weight = quantizer.weight(codes.codewords()[row], position);
        float factor = Math.abs(weight) > SMALLEST_DIVISOR ? 1 / weight : 1;
        Dictionary dictionary = quantizer.dictionary(position);
        int start = targets.start(row) + dictionary.from();
        for (int i = start; i < start + dictionary.width(); i++) {
          targets.values()[i] *= factor;
        }
      }
    }
    return targets;
  }

  private Codes withBestCodewords(Matrix vectors, Codes codes) {
    Matrix wishes = codewords.wishes(vectors.rows());
    for (int row = 0; row < vectors.rows(); row++) {
      for (int position = 0; position < quantizer.m(); position++) {
        Dictionary dictionary = quantizer.dictionary(position);
        int atom = codes.atom(row, position);
        float dot = dictionary.dot(atom, vectors.values(), vectors.start(row));
        CodewordFinder.wish(wishes, row, position, dot, dictionary.squaredNorm(atom));
      }
    }
    return new Codes(codes.m(), codes.atoms(), codewords.best(wishes, 1));
  }
}
