package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.options.NormStorage;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.quantizer.Quantizer.Style;

/**
 * The shuffle scan of 4-bit atoms. It applies a shared weight itself. Weights for each atom it
 * takes as one, and has the codes that come close scored again with their own.
 */
final class NibbleScorer implements BlockScorer {
  private static final int MARGIN_DEVIATIONS = 3;

  private final TableScorer precise;
  private final NibbleTable table;
  private final boolean ignoresWeights;
  private final float margin;
  private final float[] estimates = new float[Kernels.BLOCK];
  private float listScore;

  NibbleScorer(CodedQuery query) {
    SearchedModel searched = query.shared();
    Quantizer quantizer = searched.model().quantizer();
    boolean shared = quantizer.style() == Style.SHARED_WEIGHT;
    float[] entries = query.table().entries();
    int firstAtomColumn = searched.model().codeLayout().codewordBits() / Byte.SIZE;
    this.precise = new TableScorer(query);
    this.table =
        new NibbleTable(Kernels.BEST, entries, firstAtomColumn, shared, query.table().normFactor());
    this.ignoresWeights = !shared && quantizer.p() > 1;
    double sumDeviation =
        ignoresWeights
            ? Math.sqrt(Kernels.BEST.dot(entries, 0, entries, 0, entries.length) / 16)
            : 0;
    this.margin = (float) (MARGIN_DEVIATIONS * searched.weightSpread() * sumDeviation);
  }

  static boolean suits(Quantizer quantizer, CodeLayout format) {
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
  public void score(byte[] codes, int offset, int width, long wanted, Sink sink) {
    if (Long.bitCount(wanted) * SlotFilter.SPARSE <= width) {
      scoreSingly(codes, offset, width, wanted, sink);
      return;
    }
    float floor = sink.threshold() - listScore - margin;
    long places = Kernels.BEST.scanBlock(codes, offset, width, table, floor, estimates);
    for (; places != 0; places &= places - 1) {
      int place = Long.numberOfTrailingZeros(places);
      int code = Kernels.codeAt(place);
      if ((wanted >>> code & 1) != 0) {
        sink.offer(
            code,
            ignoresWeights
                ? precise.estimate(codes, offset + code, width)
                : listScore + estimates[place]);
      }
    }
  }

  private void scoreSingly(byte[] codes, int offset, int width, long wanted, Sink sink) {
    for (long rest = wanted; rest != 0; rest &= rest - 1) {
      int code = Long.numberOfTrailingZeros(rest);
      sink.offer(
          code,
          ignoresWeights
              ? precise.estimate(codes, offset + code, width)
              : listScore + table.estimate(codes, offset + code, width));
    }
  }
}
