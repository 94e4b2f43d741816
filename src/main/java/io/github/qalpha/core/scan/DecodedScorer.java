package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredBytes;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.quantizer.Dictionary;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.Arrays;

/** Scores the vectors that codes stand for, without turning them back into the user's space. */
public final class DecodedScorer {
  /** Atoms narrower than this are added faster without a call to the kernels. */
  private static final int WIDE = 16;

  private final Cells cells;
  private final StoredBytes store;
  private final CodedQuery query;
  private final Model model;
  private final CodeLayout format;
  private final float[][] atoms;
  private final int[] firstAxes;
  private final int[] widths;
  private final byte[] block;
  private final float[] vector;
  private final float[] centroid;
  private int list = -1;

  public DecodedScorer(CodeIndex index, StoredBytes store, CodedQuery query, int layers) {
    this.cells = index.cells();
    this.store = store;
    this.query = query;
    this.model = index.model();
    this.format = model.codeLayout();
    this.atoms = new float[layers][];
    this.firstAxes = new int[atoms.length];
    this.widths = new int[atoms.length];
    for (int position = 0; position < atoms.length; position++) {
      Dictionary dictionary = model.quantizer().dictionary(position);
      atoms[position] = dictionary.atoms().values();
      firstAxes[position] = dictionary.from();
      widths[position] = dictionary.width();
    }
    this.block = new byte[Kernels.BLOCK * format.bytes()];
    this.centroid = new float[query.rotated().length];
    this.vector = new float[query.rotated().length];
  }

  /** The {@link CodedQuery similarity} of a code's decoded vector. */
  public double similarity(int slot) throws IOException {
    decode(slot);
    if (model.space().metric() == Metric.INNER_PRODUCT) {
      return query.similarity(Kernels.BEST.dot(vector, 0, query.rotated(), 0, vector.length));
    }
    double toQuery = query.squaredDistance(vector);
    if (model.space().metric() == Metric.COSINE) {
      return query.cosine(query.shared().origin().squaredDistance(vector), toQuery);
    }
    double scale = model.space().centering().scale();
    return -toQuery * scale * scale / 2;
  }

  private void decode(int slot) throws IOException {
    int cell = cells.cellOf(slot);
    int start = cells.blockStart(cell, slot);
    int width = cells.blockWidth(cell, start);
    store.read((long) start * format.bytes(), block, width * format.bytes());
    if (list != cell / cells.perList()) {
      list = cell / cells.perList();
      Arrays.fill(centroid, 0);
      model.space().partition().addCentroid(list, 1, centroid, 0);
    }
    System.arraycopy(centroid, 0, vector, 0, vector.length);
    int code = slot - start;
    Matrix weights = model.quantizer().weights();
    int firstWeight = weights.start(format.codeword(block, code, width));
    int weightStep = weights.columns() == 1 ? 0 : 1;
    boolean nibbles = format.k() == 16 && format.codewordBits() == Byte.SIZE;
    for (int position = 0; position < atoms.length; position++) {
      int atom =
          nibbles
              ? (block[code + (1 + position / 2) * width] >> (4 * (position & 1))) & 15
              : format.atom(block, code, width, position);
      add(position, atom, weights.values()[firstWeight + position * weightStep]);
    }
  }

  private void add(int position, int atom, float weight) {
    float[] values = atoms[position];
    int from = firstAxes[position];
    int width = widths[position];
    if (width >= WIDE) {
      Kernels.BEST.addScaled(weight, values, atom * width, vector, from, width);
    } else if (width == 2) {
      // The default on leading axes; setting up a loop would cost more than the sums.
      vector[from] += weight * values[2 * atom];
      vector[from + 1] += weight * values[2 * atom + 1];
    } else {
      for (int d = 0; d < width; d++) {
        vector[from + d] += weight * values[atom * width + d];
      }
    }
  }
}
