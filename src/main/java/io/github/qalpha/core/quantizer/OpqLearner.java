package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Orthogonal;
import io.github.qalpha.core.math.Workers;
import java.util.Random;

/** Learns the rotation of OPQ: fits a product quantizer and a rotation to each other in turn. */
public record OpqLearner(int m, int k, Random random, Workers workers) {
  private static final int ROUNDS = 8;
  private static final int STEPS_PER_ROUND = 2;

  /** The new axes, one to a row. Consecutive ones make up a sub-space. */
  public Matrix learn(Matrix sample) {
    Orthogonal orthogonal = new Orthogonal(random, workers);
    // Neighbouring dimensions often belong together already; PCA wins where they do not.
    Fit natural = fit(sample, Matrix.identity(sample.columns()));
    Fit principal = fit(sample, dealt(orthogonal.principalAxes(sample, sample.columns(), 3)));
    Fit best = natural.error() <= principal.error() ? natural : principal;
    Matrix axes = best.axes();
    Quantizer quantizer = best.quantizer();
    Matrix components = sample.transposed();
    for (int round = 0; round < ROUNDS; round++) {
      Matrix rotated = sample.dots(axes, workers);
      Codes codes = quantizer.encoder().encodeAll(rotated, workers);
      for (int step = 0; step < STEPS_PER_ROUND; step++) {
        quantizer = new Refit(workers).atoms(quantizer, rotated, codes);
        codes = quantizer.encoder().encodeAll(rotated, workers);
      }
      axes = orthogonal.nearestTo(quantizer.decode(codes).transposed().dots(components, workers));
    }
    return axes;
  }

  private record Fit(Matrix axes, Quantizer quantizer, double error) {}

  private Fit fit(Matrix sample, Matrix axes) {
    Matrix rotated = sample.dots(axes, workers);
    Quantizer quantizer = new ProductLearner(m, k, 1, random, workers).classical(rotated, 4);
    quantizer.addTo(quantizer.encoder().encodeAll(rotated, workers), -1, rotated);
    return new Fit(axes, quantizer, rotated.meanSquaredNorm());
  }

  /** Deals the axes out to the sub-spaces, back and forth, so that all get a like share. */
  private Matrix dealt(Matrix axes) {
    int dimensions = axes.rows();
    int[] order = new int[dimensions];
    int next = 0;
    for (int turn = 0; next < dimensions; turn++) {
      for (int seat = 0; seat < m; seat++) {
        int subspace = turn % 2 == 0 ? seat : m - 1 - seat;
        int place = Dictionary.subspaceStart(subspace, m, dimensions) + turn;
        if (place < Dictionary.subspaceStart(subspace + 1, m, dimensions)) {
          order[place] = next++;
        }
      }
    }
    return axes.select(order);
  }
}
