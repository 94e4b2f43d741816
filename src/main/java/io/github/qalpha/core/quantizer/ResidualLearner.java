package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.KMeans;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * Learns quantizers in which each dictionary codes what the earlier ones left. The sample serves as
 * work space, and is restored but for rounding.
 */
public record ResidualLearner(int m, int k, int p, Random random, Workers workers) {
  private static final int REFINEMENTS = 4;

  /** Refinement moves the atoms anyway. */
  private static final int ITERATIONS_BEFORE_REFINING = 8;

  /** Falls back on the paper's style where the tables of a beam search would be too large. */
  public Quantizer learn(Matrix sample, Style style) {
    if (style == Style.SHARED_WEIGHT) {
      return new SharedWeightLearner(m, random, workers).learn(sample);
    }
    boolean refine = style == Style.REFINED && AtomProducts.fit(m, k);
    KMeans kMeans =
        new KMeans(refine ? ITERATIONS_BEFORE_REFINING : KMeans.THOROUGH, random, workers);
    Quantizer quantizer = pursue(sample, List.of(), new Codes(sample.rows(), 0), kMeans);
    return refine ? refined(quantizer.withStyle(Style.REFINED), sample) : quantizer;
  }

  /** Adds layers up to M. The dictionaries of {@code base} stay; the weights are learned anew. */
  public Quantizer extend(Quantizer base, Matrix sample) {
    if (base.style() == Style.SHARED_WEIGHT) {
      return new SharedWeightLearner(m, random, workers).extend(base, sample);
    }
    Codes kept = base.encoder().encodeAll(sample, workers);
    KMeans kMeans = new KMeans(KMeans.THOROUGH, random, workers);
    return pursue(sample, base.dictionaries(), kept, kMeans).withStyle(base.style());
  }

  /** Algorithm 1, or classical RVQ when there are no weights. Its first layers may be given. */
  private Quantizer pursue(Matrix sample, List<Dictionary> given, Codes kept, KMeans kMeans) {
    List<Dictionary> dictionaries = new ArrayList<>(given);
    Codes codes = new Codes(sample.rows(), m);
    Matrix taken = Matrix.zeros(sample.rows(), m);
    for (int layer = 0; layer < m; layer++) {
      if (layer >= given.size()) {
        dictionaries.add(
            new Dictionary(
                0, p > 1 ? kMeans.atoms(sample, k) : kMeans.residualCentroids(sample, k)));
      }
      Dictionary dictionary = dictionaries.get(layer);
      int[] atoms =
          layer < given.size()
              ? kept.atomsAt(layer)
              : NearestRows.byDistance(dictionary.atoms()).find(sample, workers).rows();
      codes.setAtoms(layer, atoms);
      for (int row = 0; row < atoms.length; row++) {
        taken.set(row, layer, ResidualPursuit.takeOut(dictionary, atoms[row], p > 1, sample, row));
      }
    }
    Quantizer unweighted = new Quantizer(true, Style.PAPER, dictionaries, Quantizer.unitWeights(m));
    Arrays.setAll(codes.codewords(), row -> row);
    unweighted.withWeights(taken).addTo(codes, 1, sample);
    return p == 1
        ? unweighted
        : unweighted.withWeights(
            kMeans.centroids(Pursuit.of(unweighted).idealWeights(sample, codes, workers), p));
  }

  /** Encodes the sample and refits all layers jointly, in turn. */
  private Quantizer refined(Quantizer start, Matrix sample) {
    Quantizer quantizer = start;
    Refit refit = new Refit(workers);
    for (int round = 0; round < REFINEMENTS; round++) {
      BeamSearch encoder = new BeamSearch(quantizer);
      Codes codes = encoder.encodeAll(sample, workers);
      if (p > 1) {
        quantizer = refit.residualWeights(quantizer, encoder.products(), sample, codes);
      }
      quantizer = refit.atoms(quantizer, sample, codes);
    }
    return quantizer;
  }
}
