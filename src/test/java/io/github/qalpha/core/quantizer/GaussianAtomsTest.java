package io.github.qalpha.core.quantizer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GaussianAtomsTest {
  /** The bounds are a little over the errors of the best scalar quantizers, 0.118 and 0.363. */
  @ParameterizedTest
  @CsvSource({"1,0.01", "7,0.14", "384,0.125", "600,0.3", "1024,0.37"})
  void codeNoiseNearlyAsWellAsTheirBitsAllow(int axes, double error) {
    Random random = new Random(1);
    Matrix noise = Matrix.zeros(200, axes);
    for (int i = 0; i < noise.values().length; i++) {
      noise.values()[i] = (float) random.nextGaussian();
    }
    Quantizer quantizer = GaussianAtoms.quantizer(axes, GaussianAtoms.m(axes));
    assertThat(
            Samples.meanSquaredDistance(noise, quantizer.decode(quantizer.encoder().encode(noise)))
                / axes)
        .isLessThan(error);
    assertThat(GaussianAtoms.table(noise.row(0), quantizer.m()))
        .containsExactly(quantizer.table(noise.row(0)), within(1e-5f));
  }
}
