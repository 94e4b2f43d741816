package io.github.qalpha.core.scan;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.model.Model;

/** The paper's scan: M lookups, each times a weight, and a stored norm term. */
final class TableScorer implements BlockScorer {
  private final CodeLayout format;
  private final Matrix weights;
  private final int stride;
  private final boolean wholeBytes;
  private final float[] table;
  private final float normFactor;
  private float listScore;

  TableScorer(CodedQuery query) {
    Model model = query.model();
    format = model.codeLayout();
    weights = model.quantizer().weights();
    stride = model.quantizer().dictionary(0).stride();
    wholeBytes = format.atomBits() == Byte.SIZE && format.codewordBits() % Byte.SIZE == 0;
    table = query.table().entries();
    normFactor = query.table().normFactor();
  }

  @Override
  public void enter(int list, float listScore) {
    this.listScore = listScore;
  }

  @Override
  public void score(byte[] codes, int width, int fullWidth, long wanted, Sink sink) {
    for (long rest = wanted; rest != 0; rest &= rest - 1) {
      int code = Long.numberOfTrailingZeros(rest);
      sink.offer(code, estimate(codes, code, width));
    }
  }

  float estimate(byte[] codes, int start, int width) {
    int codeword = format.codeword(codes, start, width);
    float dot =
        weights.rows() > 1 && weights.columns() > 1
            ? weightedSum(codes, start, width, weights.start(codeword))
            : weights.get(codeword, 0) * sum(codes, start, width);
    return listScore + dot + normFactor * format.normTerm(codes, start, width);
  }

  private float sum(byte[] codes, int start, int width) {
    float sum = 0;
    for (int position = 0; position < format.m(); position++) {
      sum += entry(codes, start, width, position);
    }
    return sum;
  }

  private float weightedSum(byte[] codes, int start, int width, int firstWeight) {
    float[] values = weights.values();
    float sum = 0;
    for (int position = 0; position < format.m(); position++) {
      sum += values[firstWeight + position] * entry(codes, start, width, position);
    }
    return sum;
  }

  private float entry(byte[] codes, int start, int width, int position) {
    int atom =
        wholeBytes
            ? codes[start + (format.codewordBits() / Byte.SIZE + position) * width] & 0xFF
            : format.atom(codes, start, width, position);
    return table[position * stride + atom];
  }
}
