package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.LayerKernels;
import io.github.qalpha.core.kernel.LayerTable;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.model.RecordFormat;
import io.github.qalpha.core.options.NormStorage;

/** The shuffle scan of residual layers under a shared weight. */
final class LayerScorer implements BlockScorer {
  private final RecordFormat format;
  private final LayerTable table;
  private final float normFactor;
  private final short[] sums = new short[Kernels.BLOCK];
  private float listScore;

  LayerScorer(RecordFormat format, TableScorer precise) {
    this.format = format;
    this.table = new LayerTable(precise.table(), format.m());
    this.normFactor = precise.normFactor();
  }

  @Override
  public void enter(int list, float listScore) {
    this.listScore = listScore;
  }

  @Override
  public void score(byte[] records, int offset, int width, Sink sink) {
    LayerKernels.BEST.sumEntries(records, offset + width, width, table, sums);
    boolean byteNorms = format.norms().storage() == NormStorage.BYTE;
    float[] levels = format.norms().levels();
    int normsAt = offset + format.codeBytes() * width;
    float threshold = sink.threshold();
    for (int record = 0; record < width; record++) {
      float normTerm =
          byteNorms
              ? levels[records[normsAt + record] & 0xFF]
              : format.normTerm(records, offset + record, width);
      float weight = NibbleTable.weight(records[offset + record] & 0xFF);
      float estimate = listScore + weight * table.sumOf(record, sums) + normFactor * normTerm;
      if (estimate > threshold) {
        sink.offer(record, estimate);
      }
    }
  }
}
