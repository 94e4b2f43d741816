package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.RecordFormat;
import io.github.qalpha.core.transform.Metric;

/** The paper's scan: M lookups, each times a weight, and a stored norm term. */
final class TableScorer implements BlockScorer {
  private final RecordFormat format;
  private final Matrix weights;
  private final int stride;
  private final boolean wholeBytes;
  private final float[] table;
  private final float normFactor;
  private float listScore;

  TableScorer(Model model, float[] rotatedQuery) {
    format = model.recordFormat();
    weights = model.quantizer().weights();
    stride = model.quantizer().dictionary(0).stride();
    wholeBytes = format.atomBits() == Byte.SIZE && format.codewordBits() % Byte.SIZE == 0;
    float[] query = rotatedQuery;
    if (model.space().metric() == Metric.INNER_PRODUCT) {
      // The stored term answers for the query's part along the mean, and the codes for the rest.
      float[] mean = model.space().meanDirection();
      normFactor = Kernels.BEST.dot(query, 0, mean, 0, mean.length);
      query = query.clone();
      Kernels.BEST.addScaled(-normFactor, mean, 0, query, 0, mean.length);
    } else {
      normFactor = -0.5f;
    }
    table = model.quantizer().table(query);
  }

  float[] table() {
    return table;
  }

  float normFactor() {
    return normFactor;
  }

  @Override
  public void enter(int list, float listScore) {
    this.listScore = listScore;
  }

  @Override
  public void score(byte[] records, int offset, int width, Sink sink) {
    for (int record = 0; record < width; record++) {
      sink.offer(record, estimate(records, offset + record, width));
    }
  }

  float estimate(byte[] records, int start, int width) {
    int codeword = format.codeword(records, start, width);
    float dot =
        weights.rows() > 1 && weights.columns() > 1
            ? weightedSum(records, start, width, weights.start(codeword))
            : weights.get(codeword, 0) * sum(records, start, width);
    return listScore + dot + normFactor * format.normTerm(records, start, width);
  }

  private float sum(byte[] records, int start, int width) {
    float sum = 0;
    for (int position = 0; position < format.m(); position++) {
      sum += entry(records, start, width, position);
    }
    return sum;
  }

  private float weightedSum(byte[] records, int start, int width, int firstWeight) {
    float[] values = weights.values();
    float sum = 0;
    for (int position = 0; position < format.m(); position++) {
      sum += values[firstWeight + position] * entry(records, start, width, position);
    }
    return sum;
  }

  private float entry(byte[] records, int start, int width, int position) {
    int atom =
        wholeBytes
            ? records[start + (format.codewordBits() / Byte.SIZE + position) * width] & 0xFF
            : format.atom(records, start, width, position);
    return table[position * stride + atom];
  }
}
