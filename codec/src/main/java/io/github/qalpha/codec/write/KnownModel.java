package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.core.model.Model;

/**
 * A model that a new segment could take.
 *
 * @param imbalance how unevenly its own vectors fill its lists
 */
record KnownModel(Model model, double imbalance) {
  static KnownModel of(Coding coding) {
    return new KnownModel(coding.model(), coding.cells().imbalance());
  }
}
