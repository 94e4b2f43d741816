package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.Workers;
import java.util.Arrays;

/** The paper's encoding: choose atoms, find their best weights, then quantize the weights. */
public abstract sealed class Pursuit implements Encoder permits ProductPursuit, ResidualPursuit {
  private final Quantizer quantizer;
  private final NearestRows codewords;

  Pursuit(Quantizer quantizer) {
    this.quantizer = quantizer;
    this.codewords = NearestRows.byDistance(quantizer.weights());
  }

  /** The pursuit for a quantizer that was learned in the paper's style. */
  public static Pursuit of(Quantizer quantizer) {
    return quantizer.residual() ? new ResidualPursuit(quantizer) : new ProductPursuit(quantizer);
  }

  @Override
  public final Quantizer quantizer() {
    return quantizer;
  }

  /** The least-squares weights of each code's atoms, one vector to a row. */
  abstract Matrix idealWeights(Matrix vectors, Codes codes);

  /** The least-squares weights of the atoms that this pursuit chooses. */
  final Matrix idealWeights(Matrix vectors, Workers workers) {
    return idealWeights(vectors, encodeAll(vectors, workers), workers);
  }

  final Matrix idealWeights(Matrix vectors, Codes codes, Workers workers) {
    Matrix weights = Matrix.zeros(vectors.rows(), quantizer.m());
    workers.forEachChunk(
        vectors.rows(),
        BATCH,
        (from, to) -> {
          float[] part = idealWeights(vectors.rows(from, to), codes.slice(from, to)).values();
          System.arraycopy(part, 0, weights.values(), weights.start(from), part.length);
        });
    return weights;
  }

  final Codes quantizeWeights(Matrix vectors, Codes atoms) {
    return quantizer.p() == 1
        ? atoms
        : new Codes(
            atoms.m(), atoms.atoms(), codewords.find(idealWeights(vectors, atoms), 0).rows());
  }

  /** The approximations of α-PQ and α-RVQ, whose weights are not quantized. */
  public final Matrix approximateUnquantized(Matrix vectors) {
    Codes codes = encode(vectors);
    Arrays.setAll(codes.codewords(), vector -> vector);
    return quantizer.withWeights(idealWeights(vectors, codes)).decode(codes);
  }
}
