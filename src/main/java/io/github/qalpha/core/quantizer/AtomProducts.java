package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.LeastSquares;
import io.github.qalpha.core.math.Matrix;

/** The inner products between atoms of different dictionaries: the paper's CᵀC. */
public final class AtomProducts {
  /** 128 MB: 32 layers of 256 atoms. */
  private static final long MAX_TABULATED = 1 << 25;

  private final Quantizer quantizer;
  private final int stride;

  /** For each pair of layers, a row of products for each atom of the earlier; or none. */
  private final float[][] tables;

  private AtomProducts(Quantizer quantizer, boolean tabulate) {
    this.quantizer = quantizer;
    this.stride = quantizer.dictionary(0).stride();
    this.tables = new float[tabulate ? pair(0, quantizer.m()) : 0][];
    for (int later = 1; tabulate && later < quantizer.m(); later++) {
      for (int earlier = 0; earlier < later; earlier++) {
        float[] table = new float[quantizer.k() * stride];
        quantizer.dictionary(later).dots(quantizer.dictionary(earlier).atoms(), table, 0);
        tables[pair(earlier, later)] = table;
      }
    }
  }

  /** Whether the products of a residual quantizer of this shape are few enough to keep. */
  public static boolean fit(int m, int k) {
    return (long) pair(0, m) * k * k <= MAX_TABULATED;
  }

  /** Looks products up where they {@link #fit}, and computes them where not. */
  public static AtomProducts of(Quantizer quantizer) {
    return new AtomProducts(quantizer, quantizer.residual() && fit(quantizer.m(), quantizer.k()));
  }

  static AtomProducts computed(Quantizer quantizer) {
    return new AtomProducts(quantizer, false);
  }

  private static int pair(int earlier, int later) {
    return later * (later - 1) / 2 + earlier;
  }

  private float product(int earlier, int earlierAtom, int later, int laterAtom) {
    return tables.length > 0
        ? tables[pair(earlier, later)][earlierAtom * stride + laterAtom]
        : quantizer
            .dictionary(earlier)
            .atoms()
            .dot(earlierAtom, quantizer.dictionary(later).atoms(), laterAtom);
  }

  /** Adds a multiple of one atom's products with all atoms of a later layer; needs the tables. */
  void addRow(int earlier, int atom, int later, float factor, float[] target) {
    Kernels.BEST.addScaled(factor, tables[pair(earlier, later)], atom * stride, target, 0, stride);
  }

  /** The squared norm of the first {@code layers} weighted atoms of a code (equation 10). */
  public float squaredNorm(Codes codes, int index, int layers) {
    int codeword = codes.codewords()[index];
    float total = 0;
    for (int later = 0; later < layers; later++) {
      int atom = codes.atom(index, later);
      float weight = quantizer.weight(codeword, later);
      float cross = 0;
      for (int earlier = 0; quantizer.residual() && earlier < later; earlier++) {
        cross +=
            quantizer.weight(codeword, earlier)
                * product(earlier, codes.atom(index, earlier), later, atom);
      }
      total += weight * (weight * quantizer.dictionary(later).squaredNorm(atom) + 2 * cross);
    }
    return total;
  }

  /** Sets up the search for the weights that fit a row's atoms best to it. */
  void pose(LeastSquares equations, Codes codes, int row, Matrix vectors) {
    poseAtoms(equations, codes.atoms(), row * codes.m());
    for (int layer = 0; layer < codes.m(); layer++) {
      equations.setTarget(
          layer,
          quantizer
              .dictionary(layer)
              .dot(codes.atom(row, layer), vectors.values(), vectors.start(row)));
    }
  }

  /** Sets up the half of that search which depends only on the atoms at {@code offset}. */
  void poseAtoms(LeastSquares equations, int[] atoms, int offset) {
    for (int later = 0; later < quantizer.m(); later++) {
      int atom = atoms[offset + later];
      equations.setGram(later, later, quantizer.dictionary(later).squaredNorm(atom));
      for (int earlier = 0; earlier < later; earlier++) {
        equations.setGram(later, earlier, product(earlier, atoms[offset + earlier], later, atom));
      }
    }
  }
}
