package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.RecordFormat;
import io.github.qalpha.core.quantizer.Dictionary;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.Arrays;

/** Scores the vectors that codes stand for, without turning them back into the user's space. */
public final class DecodedScorer {
  /** Atoms narrower than this are added faster without a call to the kernels. */
  private static final int WIDE = 16;

  private final CodeIndex index;
  private final Cells cells;
  private final RecordStore store;
  private final CodedQuery query;
  private final Model model;
  private final RecordFormat format;
  private final int layers;
  private final byte[] block;
  private final float[] vector;

  public DecodedScorer(CodeIndex index, RecordStore store, CodedQuery query, Effort effort) {
    this.index = index;
    this.cells = index.cells();
    this.store = store;
    this.query = query;
    this.model = index.model();
    this.format = model.recordFormat();
    this.layers = effort.layersOf(model);
    this.block = new byte[Kernels.BLOCK * format.bytes()];
    this.vector = new float[query.rotated().length];
  }

  /** The {@link CodedQuery closeness} of a record's decoded vector. */
  public double closeness(int slot) throws IOException {
    decode(slot);
    if (model.space().metric() == Metric.INNER_PRODUCT) {
      return query.closeness(Kernels.BEST.dot(vector, 0, query.rotated(), 0, vector.length));
    }
    double toQuery = squaredDistance(query.rotated()) + query.dropped();
    double scale = model.space().centering().scale();
    if (model.space().metric() == Metric.EUCLIDEAN) {
      return -toQuery * scale * scale / 2;
    }
    // The law of cosines, in the triangle of origin, query and decoded vector.
    CodedQuery origin = index.origin();
    double length = scale * Math.sqrt(squaredDistance(origin.rotated()) + origin.dropped());
    return length > 0 ? (1 + length * length - toQuery * scale * scale) / (2 * length) : 0;
  }

  private void decode(int slot) throws IOException {
    int cell = cells.cellOf(slot);
    int start = cells.blockStart(cell, slot);
    int width = cells.blockWidth(cell, start);
    store.read((long) start * format.bytes(), block, width * format.bytes());
    Arrays.fill(vector, 0);
    model.space().partition().addCentroid(cell / cells.perList(), 1, vector, 0);
    Quantizer quantizer = model.quantizer();
    int codeword = format.codeword(block, slot - start, width);
    for (int position = 0; position < layers; position++) {
      Dictionary dictionary = quantizer.dictionary(position);
      int atom = format.atom(block, slot - start, width, position);
      float weight = quantizer.weight(codeword, position);
      if (dictionary.width() >= WIDE) {
        dictionary.addTo(atom, weight, vector, 0);
      } else {
        for (int d = 0; d < dictionary.width(); d++) {
          vector[dictionary.from() + d] += weight * dictionary.atoms().get(atom, d);
        }
      }
    }
  }

  private double squaredDistance(float[] point) {
    float[] difference = point.clone();
    Kernels.BEST.addScaled(-1, vector, 0, difference, 0, vector.length);
    return Kernels.BEST.dot(difference, 0, difference, 0, vector.length);
  }
}
