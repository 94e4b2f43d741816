package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.model.RecordFormat;
import io.github.qalpha.core.options.NormStorage;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.quantizer.Quantizer.Style;

/**
 * The shuffle scan of 4-bit atoms. It applies a shared weight itself. Weights for each atom it
 * takes as one, and has the records that come close scored again with their own.
 */
final class NibbleScorer implements BlockScorer {
  private static final int MARGIN_DEVIATIONS = 3;

  private final TableScorer precise;
  private final NibbleTable table;
  private final boolean ignoresWeights;
  private final float margin;
  private final float[] estimates = new float[Kernels.BLOCK];
  private float listScore;

  NibbleScorer(SearchedModel searched, TableScorer precise) {
    Quantizer quantizer = searched.model().quantizer();
    boolean shared = quantizer.style() == Style.SHARED_WEIGHT;
    float[] entries = precise.table();
    int firstAtomColumn = searched.model().recordFormat().codewordBits() / Byte.SIZE;
    this.precise = precise;
    this.table =
        new NibbleTable(Kernels.BEST, entries, firstAtomColumn, shared, precise.normFactor());
    this.ignoresWeights = !shared && quantizer.p() > 1;
    double sumDeviation =
        ignoresWeights
            ? Math.sqrt(Kernels.BEST.dot(entries, 0, entries, 0, entries.length) / 16)
            : 0;
    this.margin = (float) (MARGIN_DEVIATIONS * searched.weightSpread() * sumDeviation);
  }

  static boolean suits(Quantizer quantizer, RecordFormat format) {
    return format.k() == 16
        && format.codewordBits() % Byte.SIZE == 0
        && format.norms().storage() == NormStorage.FLOAT
        && (quantizer.style() != Style.PAPER || format.p() == 1)
        && !quantizer.residual();
  }

  @Override
  public void enter(int list, float listScore) {
    this.listScore = listScore;
    precise.enter(list, listScore);
  }

  @Override
  public void score(byte[] records, int offset, int width, Sink sink) {
    float floor = sink.threshold() - listScore - margin;
    long places = Kernels.BEST.scanBlock(records, offset, width, table, floor, estimates);
    for (; places != 0; places &= places - 1) {
      int place = Long.numberOfTrailingZeros(places);
      int record = Kernels.recordAt(place);
      if (record < width) {
        sink.offer(
            record,
            ignoresWeights
                ? precise.estimate(records, offset + record, width)
                : listScore + estimates[place]);
      }
    }
  }
}
