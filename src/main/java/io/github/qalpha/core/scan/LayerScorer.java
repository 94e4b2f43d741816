package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.LayerKernels;
import io.github.qalpha.core.kernel.LayerTable;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.options.NormStorage;

/** The shuffle scan of residual layers under a shared weight. */
final class LayerScorer implements BlockScorer {
  private final CodeLayout format;
  private final LayerTable table;
  private final float normFactor;
  private final short[] sums = new short[Kernels.BLOCK];
  private float listScore;

  LayerScorer(CodedQuery query) {
    this.format = query.model().codeLayout();
    this.table = new LayerTable(query.table().entries(), format.m());
    this.normFactor = query.table().normFactor();
  }

  @Override
  public void enter(int list, float listScore) {
    this.listScore = listScore;
  }

  @Override
  public void score(byte[] codes, int width, int fullWidth, long wanted, Sink sink) {
    LayerKernels.BEST.sumEntries(codes, width, width, table, sums);
    boolean byteNorms = format.norms().storage() == NormStorage.BYTE;
    float[] levels = format.norms().levels();
    int normsAt = format.codeBytes() * width;
    float threshold = sink.threshold();
    for (int code = 0; code < width; code++) {
      float normTerm =
          byteNorms ? levels[codes[normsAt + code] & 0xFF] : format.normTerm(codes, code, width);
      float weight = NibbleTable.weight(codes[code] & 0xFF);
      float estimate = listScore + weight * table.sumOf(code, sums) + normFactor * normTerm;
      if (estimate > threshold && (wanted >>> code & 1) != 0) {
        sink.offer(code, estimate);
      }
    }
  }
}
