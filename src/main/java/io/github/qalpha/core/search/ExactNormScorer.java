package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.RecordFormat;
import io.github.qalpha.core.quantizer.AtomProducts;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.transform.Metric;
import java.util.Arrays;

/**
 * Scores the first layers of each code with norms computed from the atoms' inner products, so that
 * the order is exactly that of the decoded vectors. For cosines they are scaled to unit length.
 */
final class ExactNormScorer implements BlockScorer {
  private final Model model;
  private final Quantizer quantizer;
  private final RecordFormat format;
  private final Metric metric;
  private final AtomProducts products;
  private final int layers;
  private final int stride;
  private final Codes code;
  private final Point query;
  private final double querySquaredNorm;
  private final Point origin;
  private final float[] centroid;

  /** Filled in as needed, since a small list uses few atoms. */
  private final float[] centroidTable;

  private float listScore;
  private double originToCentroid;

  /** A centered point: rotated, its lookup table, and its squared length along dropped axes. */
  private record Point(float[] rotated, float[] table, double lost) {
    static Point of(Model model, float[] centered) {
      float[] rotated = model.space().rotation().apply(centered);
      double lost =
          rotated.length < centered.length ? squaredNorm(centered) - squaredNorm(rotated) : 0;
      return new Point(rotated, model.quantizer().table(rotated), lost);
    }
  }

  ExactNormScorer(CodeIndex index, float[] centeredQuery, int layers) {
    this.model = index.model();
    this.quantizer = model.quantizer();
    this.format = model.recordFormat();
    this.metric = model.space().metric();
    this.products = index.products();
    this.layers = layers;
    this.stride = quantizer.dictionary(0).stride();
    this.code = new Codes(1, quantizer.m());
    this.query = Point.of(model, centeredQuery);
    this.querySquaredNorm = squaredNorm(query.rotated()) + query.lost();
    this.origin =
        metric == Metric.COSINE ? Point.of(model, model.space().centering().origin()) : query;
    this.centroid = new float[quantizer.dimensions()];
    this.centroidTable = new float[query.table().length];
  }

  private static double squaredNorm(float[] vector) {
    return Kernels.BEST.dot(vector, 0, vector, 0, vector.length);
  }

  @Override
  public void enter(int list, float listScore) {
    this.listScore = listScore;
    Arrays.fill(centroid, 0);
    model.space().partition().addCentroid(list, 1, centroid, 0);
    Arrays.fill(centroidTable, Float.NaN);
    float[] difference = centroid.clone();
    Kernels.BEST.addScaled(-1, origin.rotated(), 0, difference, 0, difference.length);
    originToCentroid = squaredNorm(difference) + origin.lost();
  }

  @Override
  public void score(byte[] records, int offset, int width, Sink sink) {
    for (int record = 0; record < width; record++) {
      format.read(records, offset + record, width, code, 0);
      sink.offer(record, estimate());
    }
  }

  private float estimate() {
    float linear = listScore + dot(query.table());
    if (metric == Metric.INNER_PRODUCT) {
      return linear;
    }
    fillCentroidTable();
    float normTerm = products.squaredNorm(code, 0, layers) + 2 * dot(centroidTable);
    if (metric == Metric.EUCLIDEAN) {
      return linear - normTerm / 2;
    }
    // The law of cosines, in the triangle of origin, query and decoded vector.
    double toQuery = 1 / model.space().centering().scale();
    double toVector = Math.max(1e-30, originToCentroid + normTerm - 2 * dot(origin.table()));
    double between = normTerm - 2 * linear + querySquaredNorm;
    double cosine = (toQuery * toQuery + toVector - between) / (2 * toQuery * Math.sqrt(toVector));
    return (float) ((cosine - 1) * toQuery * toQuery + querySquaredNorm / 2);
  }

  private void fillCentroidTable() {
    for (int position = 0; position < layers; position++) {
      int atom = code.atom(0, position);
      if (Float.isNaN(centroidTable[position * stride + atom])) {
        centroidTable[position * stride + atom] =
            quantizer.dictionary(position).dot(atom, centroid, 0);
      }
    }
  }

  private float dot(float[] table) {
    float sum = 0;
    for (int position = 0; position < layers; position++) {
      sum +=
          quantizer.weight(code.codewords()[0], position)
              * table[position * stride + code.atom(0, position)];
    }
    return sum;
  }
}
