package io.github.qalpha.core.quantizer;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;
import static io.github.qalpha.core.kernel.LayerKernels.ATOMS_IN_LONG;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.kernel.LayerKernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;

/**
 * Codes a vector's direction with residual layers of 16 atoms, by a beam search, and its length
 * with one weight. An atom c changes a path's squared error by |c|² − 2⟨x, c⟩, plus twice its inner
 * product with each earlier atom of the path, and those are looked up.
 */
final class SharedWeightBeam implements ResidualEncoder {
  /** Twice the width gains about as much as one more layer, and takes twice as long. */
  static final int WIDTH = 8;

  /** Above any error of a unit vector, and far from overflow. */
  private static final float RULED_OUT = 1e9f;

  private static final int INDEX_MASK = 0xFF;

  private final Quantizer quantizer;
  private final int width;

  /** All atoms, times −2. */
  private final FloatTiles atoms;

  private final float[] squaredNorms;

  /** For each layer, a tile for each atom of the earlier layers: twice their inner products. */
  private final float[][] products;

  SharedWeightBeam(Quantizer quantizer, int width) {
    this.quantizer = quantizer;
    this.width = width;
    Matrix all = Matrix.zeros(quantizer.m() * TILE, quantizer.dimensions());
    squaredNorms = new float[all.rows()];
    products = new float[quantizer.m()][];
    for (int layer = 0; layer < quantizer.m(); layer++) {
      Dictionary dictionary = quantizer.dictionary(layer);
      products[layer] = new float[layer * TILE * TILE];
      dictionary.dots(new Matrix(layer * TILE, all.columns(), all.values()), products[layer], 0);
      for (int atom = 0; atom < TILE; atom++) {
        all.addScaled(layer * TILE + atom, 2, dictionary.atoms(), atom);
        squaredNorms[layer * TILE + atom] = dictionary.squaredNorm(atom);
      }
    }
    for (int row = 0; row < all.rows(); row++) {
      all.scale(row, -1);
    }
    atoms = all.tiles();
  }

  @Override
  public Quantizer quantizer() {
    return quantizer;
  }

  @Override
  public Codes extend(Matrix vectors, Codes kept) {
    Matrix directions = vectors.copy();
    float[] lengths = new float[vectors.rows()];
    Beam[] beams = new Beam[vectors.rows()];
    for (int row = 0; row < lengths.length; row++) {
      lengths[row] = directions.normalize(row);
      beams[row] = new Beam(quantizer.m(), width);
    }
    Matrix changes = directions.dots(atoms, squaredNorms.length, Workers.SERIAL);
    Matrix norms = new Matrix(1, squaredNorms.length, squaredNorms);
    for (int row = 0; row < lengths.length; row++) {
      changes.addScaled(row, 1, norms, 0);
    }
    // Layer by layer, so that the products of one layer stay in the cache for all vectors.
    Step step = new Step();
    for (int layer = 0; layer < quantizer.m(); layer++) {
      for (int row = 0; row < beams.length; row++) {
        step.score(beams[row], layer, changes.values(), changes.start(row) + layer * TILE);
        if (layer < kept.m()) {
          step.allowOnly(kept.atom(row, layer));
        }
        step.choose(beams[row], layer);
      }
    }
    Codes codes = new Codes(vectors.rows(), quantizer.m());
    for (int row = 0; row < beams.length; row++) {
      float dot = 0;
      for (int layer = 0; layer < quantizer.m(); layer++) {
        int atom = beams[row].bestAtom(layer, quantizer.m());
        codes.setAtom(row, layer, atom);
        dot += (squaredNorms[layer * TILE + atom] - changes.get(row, layer * TILE + atom)) / 2;
      }
      float squaredNorm = beams[row].errors[0] - 1 + 2 * dot;
      codes.codewords()[row] =
          NibbleTable.weightIndex(squaredNorm > 1e-4f ? lengths[row] * dot / squaredNorm : 0);
    }
    return codes;
  }

  /**
   * One vector's paths, best first. They may differ in their last 16 atoms; older atoms are settled
   * as the best path has them.
   */
  private static final class Beam {
    final long[] settled;
    final long[] recent;
    final float[] errors;
    int paths = 1;

    Beam(int layers, int width) {
      settled = new long[layers / ATOMS_IN_LONG];
      recent = new long[width];
      errors = new float[width];
      errors[0] = 1;
    }

    int bestAtom(int layer, int layers) {
      int word = layer / ATOMS_IN_LONG;
      int settledLayers = layers - ATOMS_IN_LONG;
      if (layer >= settledLayers) {
        return (int) (recent[0] >>> (4 * (layers - 1 - layer))) & 15;
      }
      int wordEnd = Math.min(settledLayers, (word + 1) * ATOMS_IN_LONG);
      return (int) (settled[word] >>> (4 * (wordEnd - 1 - layer))) & 15;
    }
  }

  /** Takes a beam one layer further. */
  private final class Step {
    private final float[] common = new float[TILE];
    private final float[] errors = new float[width * TILE];
    private final int[] keys = new int[errors.length];
    private final int[] best = new int[width];
    private final long[] before = new long[width];

    /** Finds the error of each path under each atom of the layer. */
    void score(Beam beam, int layer, float[] changes, int offset) {
      float[] table = products[layer];
      int open = Math.min(layer, ATOMS_IN_LONG);
      System.arraycopy(changes, offset, common, 0, TILE);
      for (int first = 0; first < layer - open; first += ATOMS_IN_LONG) {
        int count = Math.min(ATOMS_IN_LONG, layer - open - first);
        long settled = beam.settled[first / ATOMS_IN_LONG];
        LayerKernels.BEST.addTiles(
            common, 0, 0, table, first + count - 1, settled, count, common, 0);
      }
      for (int path = 0; path < beam.paths; path++) {
        LayerKernels.BEST.addTiles(
            common,
            0,
            beam.errors[path],
            table,
            layer - 1,
            beam.recent[path],
            open,
            errors,
            path * TILE);
      }
    }

    void allowOnly(int atom) {
      for (int i = 0; i < errors.length; i++) {
        errors[i] = i == atom ? errors[i] : RULED_OUT;
      }
    }

    void choose(Beam beam, int layer) {
      LayerKernels.BEST.least(errors, beam.paths * TILE, keys, best);
      System.arraycopy(beam.recent, 0, before, 0, width);
      long oldest = before[(best[0] & INDEX_MASK) / TILE] >>> -4;
      if (layer >= ATOMS_IN_LONG) {
        int word = layer / ATOMS_IN_LONG - 1;
        beam.settled[word] = (beam.settled[word] << 4) | oldest;
      }
      beam.paths = 0;
      for (int key : best) {
        int index = key & INDEX_MASK;
        long path = before[index / TILE];
        if (beam.paths == 0 || (path >>> -4 == oldest && errors[index] < RULED_OUT)) {
          beam.recent[beam.paths] = (path << 4) | (index % TILE);
          beam.errors[beam.paths++] = errors[index];
        }
      }
    }
  }
}
