package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.math.KMeans;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * Learns residual layers of 16 atoms that code directions: one after another by k-means, and then
 * all together in one pass of small steps.
 */
record SharedWeightLearner(int m, Random random, Workers workers) {
  private static final int K_MEANS_SAMPLE = 8192;
  private static final int K_MEANS_ITERATIONS = 3;
  private static final int BATCH = 2048;

  /** How much of the way to a batch's own best atoms the first step goes; the last goes none. */
  private static final double FIRST_STEP = 0.25;

  /** The atoms come out the same as with a wider beam. */
  private static final int BEAM_WIDTH = 2;

  Quantizer learn(Matrix sample) {
    Matrix directions = someDirections(sample);
    Quantizer quantizer = withLayers(List.of(), directions);
    int[] order = Sampling.permutation(sample.rows(), random);
    for (int from = 0; from + BATCH <= order.length; from += BATCH) {
      Matrix batch = sample.select(Arrays.copyOfRange(order, from, from + BATCH)).directions();
      Codes codes = new SharedWeightBeam(quantizer, BEAM_WIDTH).encodeAll(batch, workers);
      double step = FIRST_STEP * (1 - from / (double) order.length);
      float inertia = (float) ((1 / step - 1) * BATCH / quantizer.k());
      quantizer = new Refit(workers).atoms(quantizer, batch, codes, inertia);
    }
    return quantizer;
  }

  /** Adds layers up to M, which code what those of {@code base} leave. */
  Quantizer extend(Quantizer base, Matrix sample) {
    Matrix directions = someDirections(sample);
    Codes kept = base.encoder().encodeAll(directions, workers);
    return withLayers(base.dictionaries(), base.addTo(kept, -1, directions));
  }

  private Matrix someDirections(Matrix sample) {
    return sample.select(Sampling.spread(sample.rows(), K_MEANS_SAMPLE, random)).directions();
  }

  private Quantizer withLayers(List<Dictionary> given, Matrix residuals) {
    List<Dictionary> layers = new ArrayList<>(given);
    KMeans kMeans = new KMeans(K_MEANS_ITERATIONS, random, workers);
    while (layers.size() < m) {
      Dictionary layer = new Dictionary(0, kMeans.residualCentroids(residuals, FloatTiles.TILE));
      int[] atoms = layer.nearest(residuals).rows();
      for (int row = 0; row < atoms.length; row++) {
        layer.addTo(atoms[row], -1, residuals.values(), residuals.start(row));
      }
      layers.add(layer);
    }
    return new Quantizer(true, Style.SHARED_WEIGHT, layers, Quantizer.sharedWeights());
  }
}
