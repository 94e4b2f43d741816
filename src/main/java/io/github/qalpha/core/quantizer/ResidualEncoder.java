package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;

/** An encoder of nested codes, which can carry on from the layers that a code already has. */
public interface ResidualEncoder extends Encoder {
  /** Codes that begin with the atoms of {@code kept}; their weights are chosen anew. */
  Codes extend(Matrix vectors, Codes kept);

  default Codes extendAll(Matrix vectors, Codes kept, Workers workers) {
    Codes codes = new Codes(vectors.rows(), quantizer().m());
    workers.forEachChunk(
        vectors.rows(),
        BATCH,
        (from, to) -> codes.paste(from, extend(vectors.rows(from, to), kept.slice(from, to))));
    return codes;
  }

  @Override
  default Codes encode(Matrix vectors) {
    return extend(vectors, new Codes(vectors.rows(), 0));
  }
}
