package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.core.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * A model that a new segment could take.
 *
 * @param imbalance how unevenly its own vectors fill its lists
 * @param calibration that of the largest segment known to have the model
 */
record KnownModel(Model model, double imbalance, @Nullable KnownCalibration calibration) {
  static KnownModel of(Coding coding, @Nullable KnownCalibration calibration) {
    return new KnownModel(coding.model(), coding.cells().imbalance(), calibration);
  }

  KnownModel orLarger(KnownCalibration other) {
    return calibration != null && calibration.vectors() > other.vectors()
        ? this
        : new KnownModel(model, imbalance, other);
  }
}
