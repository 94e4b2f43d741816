package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;

/** Chooses the codes of vectors. */
public interface Encoder {
  /** Rows that {@link #encode} should be given at a time. */
  int BATCH = 128;

  Quantizer quantizer();

  Codes encode(Matrix vectors);

  default Codes encodeAll(Matrix vectors, Workers workers) {
    Codes codes = new Codes(vectors.rows(), quantizer().m());
    workers.forEachChunk(
        vectors.rows(), BATCH, (from, to) -> codes.paste(from, encode(vectors.rows(from, to))));
    return codes;
  }
}
