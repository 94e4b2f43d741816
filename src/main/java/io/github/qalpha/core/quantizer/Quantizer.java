package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.math.Matrix;
import java.util.Arrays;
import java.util.List;

/**
 * M dictionaries and a codebook of P weight vectors. A code stands for the sum of one atom from
 * each dictionary, weighted by one codeword (the paper's equation 7). With P = 1 the weights are
 * all one, which is classical PQ or RVQ.
 *
 * @param residual whether each dictionary spans all dimensions (RVQ) or a sub-space (PQ)
 * @param weights a codeword to a row
 */
public record Quantizer(
    boolean residual, Style style, List<Dictionary> dictionaries, Matrix weights) {

  /** How atoms and weights are learned and chosen. */
  public enum Style {
    /** The paper's algorithms. */
    PAPER,
    /** Atoms with gains; atoms and codeword chosen by the true reconstruction error. */
    REFINED,
    /** Atoms code the direction, and one weight for all of them codes the length. */
    SHARED_WEIGHT
  }

  /** The codebook of classical PQ and RVQ. */
  static Matrix unitWeights(int m) {
    Matrix weights = Matrix.zeros(1, m);
    Arrays.fill(weights.values(), 1);
    return weights;
  }

  /**
   * The codebook of {@link Style#SHARED_WEIGHT}, which is fixed. Its one column serves all atoms.
   */
  public static Matrix sharedWeights() {
    Matrix weights = Matrix.zeros(256, 1);
    for (int codeword = 0; codeword < weights.rows(); codeword++) {
      weights.set(codeword, 0, NibbleTable.weight(codeword));
    }
    return weights;
  }

  /** Whether these are residual layers of 16 atoms under a shared weight. */
  public boolean sharedLayers() {
    return residual && style == Style.SHARED_WEIGHT;
  }

  public int m() {
    return dictionaries.size();
  }

  public int k() {
    return dictionary(0).atoms().rows();
  }

  public int p() {
    return weights.rows();
  }

  public int dimensions() {
    return dictionary(m() - 1).from() + dictionary(m() - 1).width();
  }

  public Dictionary dictionary(int position) {
    return dictionaries.get(position);
  }

  /** A dictionary's atoms, which are not kept unpacked for having been asked for. */
  public Matrix atoms(int position) {
    return dictionaries instanceof StackedDictionaries stacked
        ? stacked.atoms(position)
        : dictionary(position).atoms();
  }

  public float weight(int codeword, int position) {
    return weights.get(codeword, weights.columns() == 1 ? 0 : position);
  }

  public long heapBytes() {
    return weights.heapBytes()
        + (dictionaries instanceof StackedDictionaries stacked
            ? stacked.heapBytes()
            : dictionaries.stream().mapToLong(Dictionary::heapBytes).sum());
  }

  /** The same quantizer for an encoder, whose floats then do not outlive it in a shared model. */
  public Quantizer unpacked() {
    return dictionaries instanceof StackedDictionaries stacked
        ? new Quantizer(residual, style, stacked.unpackAll(), weights)
        : this;
  }

  Quantizer withWeights(Matrix newWeights) {
    return new Quantizer(residual, style, dictionaries, newWeights);
  }

  Quantizer withStyle(Style newStyle) {
    return new Quantizer(residual, newStyle, dictionaries, weights);
  }

  /** Adds {@code factor} times the first {@code layers} atoms of a code to a vector. */
  public void addTo(Codes codes, int index, int layers, float factor, float[] vector, int offset) {
    for (int position = 0; position < layers; position++) {
      float weight = factor * weight(codes.codewords()[index], position);
      dictionary(position).addTo(codes.atom(index, position), weight, vector, offset);
    }
  }

  /** Adds {@code factor} times what each code stands for to its row. */
  public Matrix addTo(Codes codes, float factor, Matrix vectors) {
    for (int row = 0; row < codes.size(); row++) {
      addTo(codes, row, m(), factor, vectors.values(), vectors.start(row));
    }
    return vectors;
  }

  public Matrix decode(Codes codes) {
    return addTo(codes, 1, Matrix.zeros(codes.size(), dimensions()));
  }

  /** The inner products of a query with all atoms, {@link Dictionary#stride} to a dictionary. */
  public float[] table(float[] query) {
    if (dictionaries instanceof StackedDictionaries stacked) {
      return stacked.dots(query);
    }
    Matrix row = new Matrix(1, query.length, query);
    int stride = dictionary(0).stride();
    float[] table = new float[m() * stride];
    for (int position = 0; position < m(); position++) {
      dictionary(position).dots(row, table, position * stride);
    }
    return table;
  }

  /** An encoder, which is safe for many threads and may hold much memory. */
  public Encoder encoder() {
    if (residual) {
      return residualEncoder();
    }
    return switch (style) {
      case PAPER -> new ProductPursuit(this);
      case REFINED -> new ProductRefiner(this);
      case SHARED_WEIGHT -> new SharedWeightEncoder(this);
    };
  }

  /** The encoder of a residual quantizer. */
  public ResidualEncoder residualEncoder() {
    return switch (style) {
      case PAPER -> new ResidualPursuit(this);
      case REFINED -> new BeamSearch(this);
      case SHARED_WEIGHT -> new SharedWeightBeam(this, SharedWeightBeam.WIDTH);
    };
  }
}
