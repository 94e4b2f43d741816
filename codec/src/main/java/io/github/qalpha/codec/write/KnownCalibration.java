package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.core.calibration.Calibrator;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.stop.GapCurves;
import org.jspecify.annotations.Nullable;

/**
 * One segment's calibration, for flushes whose vectors fit its model. Measuring their own would
 * take them as long as all the rest, and a search goes by the largest segment's anyway.
 *
 * @param searchDefaults those with which the recall was measured
 */
record KnownCalibration(Calibrator.Outcome outcome, SearchOptions searchDefaults, int vectors) {
  /** Null if it is of an older format, or was measured without raw vectors. */
  static @Nullable KnownCalibration of(Coding coding, SearchOptions searchDefaults) {
    return coding.calibration().probing() instanceof GapCurves && coding.documents() == null
        ? new KnownCalibration(
            new Calibrator.Outcome(coding.calibration(), coding.quality().recall()),
            searchDefaults,
            coding.cells().size())
        : null;
  }
}
