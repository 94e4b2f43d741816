package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.math.KMeans;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Learns quantizers with one dictionary for each sub-space. */
public record ProductLearner(int m, int k, int p, Random random, Workers workers) {
  private static final int REFINEMENTS = 6;

  /**
   * So few weights may do better far from one, as the paper's are; the 4-bit scan rules that out.
   */
  private static final int MAX_FREELY_WEIGHTED = 12;

  /** Sixteen atoms in a few dimensions settle quickly. */
  private static final int SHARED_WEIGHT_ITERATIONS = 6;

  public Quantizer learn(Matrix sample, Style style) {
    if (style == Style.SHARED_WEIGHT) {
      List<Dictionary> dictionaries =
          classical(sample.directions(), SHARED_WEIGHT_ITERATIONS).dictionaries();
      return new Quantizer(false, style, dictionaries, Quantizer.sharedWeights());
    } else if (p == 1) {
      return classical(sample, KMeans.THOROUGH);
    }
    if (style == Style.PAPER) {
      return paper(sample);
    }
    Quantizer refined = refined(sample);
    if (m > MAX_FREELY_WEIGHTED || k == 16) {
      return refined;
    }
    Quantizer paper = paper(sample);
    return error(paper, sample) < error(refined, sample) ? paper : refined;
  }

  private double error(Quantizer quantizer, Matrix sample) {
    Matrix trial = sample.select(Sampling.spread(sample.rows(), 4096, new Random(0)));
    return quantizer
        .addTo(quantizer.encoder().encodeAll(trial, workers), -1, trial)
        .meanSquaredNorm();
  }

  /** Classical PQ. */
  Quantizer classical(Matrix sample, int iterations) {
    KMeans kMeans = new KMeans(iterations, random, workers);
    return unweighted(sample, part -> kMeans.centroids(part, k));
  }

  /** Algorithm 3. */
  private Quantizer paper(Matrix sample) {
    KMeans kMeans = new KMeans(KMeans.THOROUGH, random, workers);
    Quantizer atoms = unweighted(sample, part -> kMeans.atoms(part, k));
    return atoms.withWeights(kMeans.centroids(Pursuit.of(atoms).idealWeights(sample, workers), p));
  }

  /** Classical PQ, improved by weights near one. The first codeword stays all ones. */
  private Quantizer refined(Matrix sample) {
    Quantizer classical = classical(sample, KMeans.THOROUGH);
    Matrix weights = Matrix.zeros(p, m);
    Matrix ideal =
        Pursuit.of(classical)
            .idealWeights(sample.select(Sampling.spread(sample.rows(), p, random)), workers);
    // Only part of the way to each vector's ideal weights, or a codeword would suit no other.
    for (int i = 0; i < weights.values().length; i++) {
      float wish = i < m ? 1 : ideal.values()[i % ideal.values().length];
      weights.values()[i] = 1 + Math.clamp(wish - 1, -1f, 1f) / 4;
    }
    Quantizer quantizer = new Quantizer(false, Style.REFINED, classical.dictionaries(), weights);
    for (int round = 0; round < REFINEMENTS; round++) {
      Codes codes = quantizer.encoder().encodeAll(sample, workers);
      quantizer = new Refit(workers).productWeights(quantizer, sample, codes);
      quantizer = new Refit(workers).atoms(quantizer, sample, codes);
    }
    return quantizer;
  }

  private Quantizer unweighted(Matrix sample, UnaryOperator<Matrix> learnAtoms) {
    List<Dictionary> dictionaries = new ArrayList<>();
    for (int position = 0; position < m; position++) {
      int from = Dictionary.subspaceStart(position, m, sample.columns());
      int to = Dictionary.subspaceStart(position + 1, m, sample.columns());
      dictionaries.add(new Dictionary(from, learnAtoms.apply(sample.columns(from, to))));
    }
    return new Quantizer(false, Style.PAPER, dictionaries, Quantizer.unitWeights(m));
  }
}
