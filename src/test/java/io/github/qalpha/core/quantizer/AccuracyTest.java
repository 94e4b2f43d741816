package io.github.qalpha.core.quantizer;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import io.github.qalpha.core.transform.Metric;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How the quantizers rank by error, on vectors that they were not trained on. */
class AccuracyTest {
  private static final int DIMENSIONS = 96;
  private static final Matrix SAMPLE = Samples.rows(0, 10_000, DIMENSIONS);
  private static final Matrix UNSEEN = Samples.rows(10_000, 12_000, DIMENSIONS);

  private static Quantizer product(int m, int k, int p, Style style) {
    return new ProductLearner(m, k, p, new Random(1), Workers.SERIAL).learn(SAMPLE.copy(), style);
  }

  private static Quantizer residual(int m, int k, int p, Style style) {
    return new ResidualLearner(m, k, p, new Random(1), Workers.SERIAL).learn(SAMPLE.copy(), style);
  }

  private static double error(Quantizer quantizer) {
    return Samples.meanSquaredDistance(
        UNSEEN, quantizer.decode(quantizer.encoder().encodeAll(UNSEEN, Workers.SERIAL)));
  }

  private static double unquantizedError(Quantizer quantizer) {
    return Samples.meanSquaredDistance(
        UNSEEN, Pursuit.of(quantizer).approximateUnquantized(UNSEEN));
  }

  @ParameterizedTest
  @CsvSource({"4,64", "16,64", "16,256", "48,16", "96,4"})
  void aWeightByteNeverMakesPqWorse(int m, int k) {
    assertThat(error(product(m, k, 256, Style.REFINED)))
        .isLessThan(error(product(m, k, 1, Style.REFINED)));
  }

  @Test
  void thePapersWeightByteHelpsFewSubspacesAndHarmsMany() {
    Quantizer few = product(4, 64, 256, Style.PAPER);
    assertThat(error(few)).isBetween(unquantizedError(few), error(product(4, 64, 1, Style.PAPER)));
    Quantizer many = product(32, 64, 256, Style.PAPER);
    assertThat(error(product(32, 64, 1, Style.PAPER)))
        .isBetween(unquantizedError(many), error(many));
  }

  @Test
  void weightsImproveRvqAndRefinementImprovesThat() {
    Quantizer paper = residual(8, 32, 64, Style.PAPER);
    assertThat(error(paper))
        .isBetween(unquantizedError(paper), error(residual(8, 32, 1, Style.PAPER)));
    assertThat(error(residual(8, 32, 64, Style.REFINED))).isLessThan(0.97 * error(paper));
  }

  @Test
  void roundingAtomsAndWeightsCostsNextToNothing() {
    for (Quantizer exact :
        List.of(
            product(24, 16, 256, Style.SHARED_WEIGHT),
            product(96, 16, 4, Style.REFINED),
            residual(3, 16, 16, Style.REFINED))) {
      Quantizer rounded = Rounding.of(exact, SAMPLE, 1, Workers.SERIAL);
      assertThat(rounded.dictionary(0)).isSameAs(exact.dictionary(0));
      assertThat(error(rounded)).isNotEqualTo(error(exact)).isLessThan(1.003 * error(exact));
    }
  }

  @Test
  void residualLayersUnderASharedWeightBeatProductCodesOfTheirSize() {
    Quantizer layers = residual(36, 16, 256, Style.SHARED_WEIGHT);
    assertThat(error(layers)).isLessThan(0.95 * error(product(36, 16, 256, Style.SHARED_WEIGHT)));
    Codes greedy = new SharedWeightBeam(layers, 1).encodeAll(UNSEEN, Workers.SERIAL);
    assertThat(error(layers))
        .isLessThan(0.95 * Samples.meanSquaredDistance(UNSEEN, layers.decode(greedy)));
    assertThat(error(Rounding.of(layers, SAMPLE, 0, Workers.SERIAL)))
        .isLessThan(1.015 * error(layers));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 40})
  void moreLayersThanFewDistinctVectorsNeedDoNoHarm(int distinct) {
    Matrix copies = SAMPLE.select(IntStream.range(0, 2100).map(i -> i % distinct).toArray());
    copies.scale(0, 0);
    Quantizer layers =
        new ResidualLearner(20, 16, 256, new Random(1), Workers.SERIAL)
            .learn(copies.copy(), Style.SHARED_WEIGHT);
    Quantizer rounded = Rounding.of(layers, copies, 0, Workers.SERIAL);
    Matrix decoded = rounded.decode(rounded.encoder().encodeAll(copies, Workers.SERIAL));
    assertThat(Samples.meanSquaredDistance(copies, decoded))
        .isLessThan(0.02 * copies.meanSquaredNorm());
  }

  @Test
  void aLearnedRotationHelpsUnevenDimensions() {
    Matrix uneven = Samples.rows(0, 4000, 24);
    for (int i = 0; i < uneven.values().length; i++) {
      uneven.values()[i] *= i % 24 < 6 ? 5 : 1;
    }
    float plain = Samples.train("pq,m=4,k=16,lists=1", Metric.EUCLIDEAN, uneven).fit().meanError();
    assertThat(Samples.train("opq,m=4,k=16,lists=1", Metric.EUCLIDEAN, uneven).fit().meanError())
        .isLessThan(0.7f * plain);
  }

  @ParameterizedTest
  @EnumSource
  void addedLayersKeepTheEarlierDictionariesAndAtoms(Style style) {
    Quantizer base = residual(2, 16, 16, style);
    Quantizer longer =
        new ResidualLearner(5, 16, 16, new Random(2), Workers.SERIAL).extend(base, SAMPLE.copy());
    Codes kept = base.encoder().encodeAll(UNSEEN, Workers.SERIAL);
    Codes extended = longer.residualEncoder().extendAll(UNSEEN, kept, Workers.SERIAL);
    for (int layer = 0; layer < 2; layer++) {
      assertThat(longer.dictionary(layer).atoms().values())
          .isEqualTo(base.dictionary(layer).atoms().values());
      assertThat(extended.atomsAt(layer)).isEqualTo(kept.atomsAt(layer));
    }
    assertThat(Samples.meanSquaredDistance(UNSEEN, longer.decode(extended)))
        .isLessThan(0.92 * error(base));
  }
}
