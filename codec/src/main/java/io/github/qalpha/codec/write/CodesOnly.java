package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntry.Quality;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.codec.write.FieldVectors.Input;
import io.github.qalpha.core.model.Model;

/** What a merge with {@code raw=off} may do with vectors whose true values are gone. */
record CodesOnly(Model model, FieldVectors vectors) {
  /** Coding a decoded vector adds to its error, so each must come with a code to copy. */
  boolean losesNothingMore() {
    return vectors.inputs().stream()
        .filter(Input::codedOnce)
        .map(Input::codes)
        .allMatch(codes -> codes != null && !codes.keepsRawVectors() && copies(codes));
  }

  private boolean copies(StoredCodes codes) {
    return model.sameAs(codes.model());
  }

  /**
   * Figures that were measured on decoded vectors flatter the codes. The error of copied codes is
   * known from their inputs. The recall is not, since nobody knows the true neighbours any more.
   */
  Quality corrected(Quality measured) {
    if (vectors.inputs().stream().noneMatch(Input::codedOnce)) {
      return measured;
    }
    if (!losesNothingMore()) {
      return new Quality(Float.NaN, measured.variance(), Float.NaN, measured.reusedCodes());
    }
    double error = 0;
    double variance = 0;
    for (Input input : vectors.inputs()) {
      StoredCodes codes = input.live() > 0 ? input.codes() : null;
      Quality known =
          codes != null && copies(codes) ? codes.coding().quality() : Quality.expected(model, 0);
      error += known.error() * input.live() / vectors.size();
      variance += known.variance() * input.live() / vectors.size();
    }
    return new Quality((float) error, (float) variance, Float.NaN, measured.reusedCodes());
  }
}
