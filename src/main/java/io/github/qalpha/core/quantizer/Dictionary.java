package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Heap;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;

/**
 * The K atoms that one position of a code chooses from. They span the dimensions from {@link
 * #from}. The paper's have unit length; refined ones carry a learned gain.
 */
public final class Dictionary {
  private final int from;
  private final Matrix atoms;
  private final NearestRows finder;
  private final float[] squaredNorms;

  public Dictionary(int from, Matrix atoms) {
    this.from = from;
    this.atoms = atoms;
    this.finder = NearestRows.byDistance(atoms);
    this.squaredNorms = new float[atoms.rows()];
    for (int atom = 0; atom < squaredNorms.length; atom++) {
      squaredNorms[atom] = atoms.squaredNorm(atom);
    }
  }

  /** Where sub-space {@code index} of {@code m} begins; widths differ by at most one. */
  public static int subspaceStart(int index, int m, int dimensions) {
    return index * dimensions / m;
  }

  public int from() {
    return from;
  }

  public int width() {
    return atoms.columns();
  }

  public Matrix atoms() {
    return atoms;
  }

  long heapBytes() {
    return Heap.OBJECT + atoms.heapBytes() + finder.heapBytes() + Heap.words(squaredNorms.length);
  }

  public float squaredNorm(int atom) {
    return squaredNorms[atom];
  }

  float[] squaredNorms() {
    return squaredNorms;
  }

  /** The inner product of an atom with the whole vector at {@code offset}. */
  public float dot(int atom, float[] vector, int offset) {
    return Kernels.BEST.dot(atoms.values(), atoms.start(atom), vector, offset + from, width());
  }

  /** The weight that fits an atom best to a vector whose inner product with it is {@code dot}. */
  float idealWeight(int atom, float dot) {
    return squaredNorms[atom] > 1e-20f ? dot / squaredNorms[atom] : 0;
  }

  /** Adds a weighted atom to the whole vector at {@code offset}. */
  public void addTo(int atom, float weight, float[] vector, int offset) {
    Kernels.BEST.addScaled(
        weight, atoms.values(), atoms.start(atom), vector, offset + from, width());
  }

  /** Places that {@link #dots} fills for each vector: K, rounded up to whole tiles. */
  public int stride() {
    return finder.tiles().paddedCount();
  }

  /** Writes the inner products of every atom with each row. */
  public void dots(Matrix vectors, float[] out, int outOffset) {
    Kernels.BEST.multiply(
        vectors.values(), from, vectors.columns(), vectors.rows(), finder.tiles(), out, outOffset);
  }

  /** Each row's nearest atom. */
  NearestRows.Matches nearest(Matrix vectors) {
    return finder.find(vectors, from);
  }
}
