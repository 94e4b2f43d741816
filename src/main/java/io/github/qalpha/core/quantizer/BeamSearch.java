package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.LeastSquares;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Shortlist;
import java.util.Arrays;
import java.util.Comparator;

/**
 * Encodes Qα-RVQ by true error. A greedy pursuit suggests a weight codeword; a beam search then
 * finds atoms for those weights, and the codeword is chosen again. All of it runs on inner products
 * that are looked up, so only the first step depends on the dimensions.
 */
final class BeamSearch implements ResidualEncoder {
  private static final int WIDTH = 8;
  private static final int SEARCHES = 2;

  /** Codewords whose true error is computed, of those that would be best for orthogonal atoms. */
  private static final int CODEWORDS_TRIED = 6;

  private final Quantizer quantizer;
  private final AtomProducts products;
  private final CodewordFinder codewords;
  private final int stride;

  BeamSearch(Quantizer quantizer) {
    this.quantizer = quantizer;
    this.products = AtomProducts.of(quantizer);
    this.codewords = new CodewordFinder(quantizer.weights());
    this.stride = quantizer.dictionary(0).stride();
  }

  /** Atoms and a codeword, with their squared error less the vector's squared norm. */
  private record Candidate(int[] atoms, int codeword, double error) {}

  @Override
  public Quantizer quantizer() {
    return quantizer;
  }

  AtomProducts products() {
    return products;
  }

  @Override
  public Codes extend(Matrix vectors, Codes kept) {
    int m = quantizer.m();
    float[][] dots = new float[m][vectors.rows() * stride];
    for (int layer = 0; layer < m; layer++) {
      quantizer.dictionary(layer).dots(vectors, dots[layer], 0);
    }
    Codes codes = new Codes(vectors.rows(), m);
    for (int row = 0; row < vectors.rows(); row++) {
      Candidate best = new Search(dots, row * stride, kept.slice(row, row + 1).atoms()).run();
      codes.paste(row, new Codes(m, best.atoms(), new int[] {best.codeword()}));
    }
    return codes;
  }

  /** The search for one vector. */
  private final class Search {
    private final float[][] dots;
    private final int offset;
    private final int[] kept;
    private final float[] residualDots = new float[stride];
    private final LeastSquares equations = new LeastSquares(quantizer.m());

    Search(float[][] dots, int offset, int[] kept) {
      this.dots = dots;
      this.offset = offset;
      this.kept = kept;
    }

    Candidate run() {
      if (quantizer.p() == 1) {
        return new Candidate(beam(0)[0], 0, 0);
      }
      Candidate best = weigh(greedy());
      int searched = -1;
      for (int search = 0; search < SEARCHES && best.codeword() != searched; search++) {
        searched = best.codeword();
        Candidate found = weigh(beam(searched)[0]);
        best = found.error() < best.error() ? found : best;
      }
      return best;
    }

    private int firstAtom(int layer) {
      return layer < kept.length ? kept[layer] : 0;
    }

    private int atomsEnd(int layer) {
      return layer < kept.length ? kept[layer] + 1 : quantizer.k();
    }

    /** The inner products of a layer's atoms with what the earlier atoms leave of the vector. */
    private void correlate(int layer, int[] atoms, float[] weights) {
      System.arraycopy(dots[layer], offset, residualDots, 0, stride);
      for (int earlier = 0; earlier < layer; earlier++) {
        products.addRow(earlier, atoms[earlier], layer, -weights[earlier], residualDots);
      }
    }

    private int[] greedy() {
      int[] atoms = new int[quantizer.m()];
      float[] weights = new float[quantizer.m()];
      for (int layer = 0; layer < atoms.length; layer++) {
        correlate(layer, atoms, weights);
        Dictionary dictionary = quantizer.dictionary(layer);
        int best = firstAtom(layer);
        float bestGain = 0;
        for (int atom = best; atom < atomsEnd(layer); atom++) {
          float signedSquare = residualDots[atom] * Math.abs(residualDots[atom]);
          if (signedSquare > bestGain * dictionary.squaredNorm(atom)) {
            bestGain = dictionary.idealWeight(atom, signedSquare);
            best = atom;
          }
        }
        atoms[layer] = best;
        weights[layer] = dictionary.idealWeight(best, residualDots[best]);
      }
      return atoms;
    }

    /** The best sequences of atoms under one codeword, best first. */
    private int[][] beam(int codeword) {
      float[] weights = quantizer.weights().row(codeword);
      int[][] paths = {new int[weights.length]};
      float[] gains = {0};
      for (int layer = 0; layer < weights.length; layer++) {
        Shortlist steps = new Shortlist(WIDTH);
        for (int path = 0; path < paths.length; path++) {
          correlate(layer, paths[path], weights);
          offerSteps(layer, weights[layer], path, gains[path], steps);
        }
        long[] best = steps.ranked();
        int[][] longer = new int[best.length][];
        gains = new float[best.length];
        for (int i = 0; i < best.length; i++) {
          longer[i] = paths[Ranked.index(best[i]) / stride].clone();
          longer[i][layer] = Ranked.index(best[i]) % stride;
          gains[i] = Ranked.score(best[i]);
        }
        paths = longer;
      }
      return paths;
    }

    private void offerSteps(int layer, float weight, int path, float gainSoFar, Shortlist steps) {
      float[] squaredNorms = quantizer.dictionary(layer).squaredNorms();
      Kernels.BEST.addScaled(-weight / 2, squaredNorms, 0, residualDots, 0, squaredNorms.length);
      for (int atom = firstAtom(layer), end = atomsEnd(layer); atom < end; atom++) {
        float gain = gainSoFar + weight * residualDots[atom];
        if (gain > steps.threshold() || steps.size() == 0) {
          steps.add(path * stride + atom, gain);
        }
      }
    }

    private Candidate weigh(int[] atoms) {
      products.poseAtoms(equations, atoms, 0);
      for (int layer = 0; layer < atoms.length; layer++) {
        equations.setTarget(layer, dots[layer][offset + atoms[layer]]);
      }
      float[] ideal = equations.solve();
      Matrix wishes = codewords.wishes(1);
      for (int layer = 0; layer < atoms.length; layer++) {
        float squaredNorm = equations.diagonal(layer);
        CodewordFinder.wish(wishes, 0, layer, ideal[layer] * squaredNorm, squaredNorm);
      }
      Matrix weights = quantizer.weights();
      return Arrays.stream(codewords.best(wishes, Math.min(CODEWORDS_TRIED, quantizer.p())))
          .mapToObj(
              c -> new Candidate(atoms, c, equations.error(weights.values(), weights.start(c))))
          .min(Comparator.comparingDouble(Candidate::error))
          .orElseThrow();
    }
  }
}
