package io.github.qalpha.core.scan;

import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.model.Model;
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
  private final CodeLayout format;
  private final Metric metric;
  private final AtomProducts products;
  private final int layers;
  private final int stride;
  private final Codes code;
  private final CodedQuery query;
  private final float[] queryTable;

  /** Only cosines need the origin; otherwise these are the query's. */
  private final CodedQuery origin;

  private final float[] originTable;
  private final float[] centroid;

  /** Filled in as needed, since a small list uses few atoms. */
  private final float[] centroidTable;

  private float listScore;
  private double originToCentroid;

  ExactNormScorer(CodedQuery query, int layers) {
    this.model = query.model();
    this.quantizer = model.quantizer();
    this.format = model.codeLayout();
    this.metric = model.space().metric();
    this.products = query.shared().products();
    this.layers = layers;
    this.stride = quantizer.dictionary(0).stride();
    this.code = new Codes(1, quantizer.m());
    this.query = query;
    this.queryTable = quantizer.table(query.rotated());
    this.origin = metric == Metric.COSINE ? query.shared().origin() : query;
    this.originTable = metric == Metric.COSINE ? quantizer.table(origin.rotated()) : queryTable;
    this.centroid = new float[quantizer.dimensions()];
    this.centroidTable = new float[queryTable.length];
  }

  @Override
  public void enter(int list, float listScore) {
    this.listScore = listScore;
    Arrays.fill(centroid, 0);
    model.space().partition().addCentroid(list, 1, centroid, 0);
    Arrays.fill(centroidTable, Float.NaN);
    originToCentroid = origin.squaredDistance(centroid);
  }

  @Override
  public void score(byte[] codes, int width, int fullWidth, long wanted, Sink sink) {
    for (long rest = wanted; rest != 0; rest &= rest - 1) {
      int inBlock = Long.numberOfTrailingZeros(rest);
      format.read(codes, inBlock, width, code, 0);
      sink.offer(inBlock, estimate());
    }
  }

  private float estimate() {
    float linear = listScore + dot(queryTable);
    if (metric == Metric.INNER_PRODUCT) {
      return linear;
    }
    fillCentroidTable();
    float normTerm = products.squaredNorm(code, 0, layers) + 2 * dot(centroidTable);
    if (metric == Metric.EUCLIDEAN) {
      return linear - normTerm / 2;
    }
    double toOrigin = originToCentroid + normTerm - 2 * dot(originTable);
    double toQuery = normTerm - 2 * linear + query.squaredLength();
    return (float) query.estimate(query.cosine(toOrigin, toQuery));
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
