package io.github.qalpha.core.calibration;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.search.CodedVectors;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.GapCurves;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class CalibratorTest {
  private static final Matrix VECTORS = Samples.rows(0, 8000, 48);

  private static double gap(Calibration calibration, int knot) {
    return calibration.probing().knots().get(knot).gaps().at(0.02);
  }

  @Test
  void hiddenNeighboursGiveFartherKnotsAndCopiesSmallerGaps() throws IOException {
    Calibrator.Outcome one = CodedVectors.trained("auto", VECTORS).calibrate();
    Calibrator.Outcome two = CodedVectors.trained("copies=2", VECTORS).calibrate();
    assertThat(one.calibration().probing().knots())
        .hasSize(3)
        .extracting(GapCurves.Knot::kthDistance)
        .isSorted();
    assertThat(gap(one.calibration(), 2)).isGreaterThan(gap(one.calibration(), 0));
    assertThat(gap(two.calibration(), 0)).isLessThan(0.8 * gap(one.calibration(), 0));
    assertThat(List.of(one, two))
        .allSatisfy(outcome -> assertThat(outcome.recall()).isBetween(0.95f, 0.995f));
  }

  @Test
  void coarserCodesAreReadDeeper() throws IOException {
    Calibrator.Outcome coarse = CodedVectors.trained("bytes=5", VECTORS).calibrate();
    assertThat(coarse.calibration().depth())
        .isGreaterThan(3 * CodedVectors.trained("auto", VECTORS).calibrate().calibration().depth());
    assertThat(coarse.recall()).isGreaterThan(0.95f);
  }
}
