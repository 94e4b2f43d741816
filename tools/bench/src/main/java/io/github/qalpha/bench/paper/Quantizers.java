package io.github.qalpha.bench.paper;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.quantizer.Encoder;
import io.github.qalpha.core.quantizer.ProductLearner;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import io.github.qalpha.core.quantizer.ResidualLearner;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;

/** The paper's quantizers on one training set. Residual layers nest, so each is learned once. */
final class Quantizers {
  static final int K = 256;

  private final Matrix sample;
  private final Map<Boolean, Quantizer> deepestByWeighting = new HashMap<>();

  Quantizers(Matrix sample) {
    this.sample = sample.copy();
  }

  Quantizer of(boolean residual, int m, int p) {
    return residual ? residual(m, p) : product(m, K, p);
  }

  Quantizer product(int m, int k, int p) {
    return new ProductLearner(m, k, p, new Random(0), Workers.SERIAL).learn(sample, Style.PAPER);
  }

  private Quantizer residual(int m, int p) {
    ResidualLearner learner = new ResidualLearner(m, K, p, new Random(m), Workers.SERIAL);
    Quantizer deepest = deepestByWeighting.get(p > 1);
    if (deepest == null || deepest.m() < m) {
      Quantizer deeper =
          deepest == null ? learner.learn(sample, Style.PAPER) : learner.extend(deepest, sample);
      deepestByWeighting.put(p > 1, deeper);
      return deeper;
    }
    // Extending by no layers learns the weights alone.
    return learner.extend(
        new Quantizer(
            true,
            Style.PAPER,
            deepest.dictionaries().subList(0, m),
            deepest.weights().columns(0, m)),
        sample);
  }

  static UnaryOperator<Matrix> approximation(Quantizer quantizer) {
    Encoder encoder = quantizer.encoder();
    return vectors -> quantizer.decode(encoder.encodeAll(vectors, Workers.SERIAL));
  }
}
