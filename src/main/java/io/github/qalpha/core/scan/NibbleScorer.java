package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Estimates;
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
  private final int codeBytes;
  private final Estimates estimates = new Estimates();
  private float listScore;

  NibbleScorer(CodedQuery query) {
    SearchedModel searched = query.shared();
    Quantizer quantizer = searched.model().quantizer();
    boolean shared = quantizer.style() == Style.SHARED_WEIGHT;
    float[] entries = query.table().entries();
    this.codeBytes = searched.model().codeLayout().bytes();
    this.precise = new TableScorer(query);
    this.table = query.table().narrowed(searched.model());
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
  public int codesAtOnce(int fullWidth) {
    return Kernels.BLOCK;
  }

  @Override
  public void score(byte[] codes, int count, int fullWidth, long wanted, Sink sink) {
    if (Long.bitCount(wanted) * SlotFilter.SPARSE <= count) {
      for (long rest = wanted; rest != 0; rest &= rest - 1) {
        int code = Long.numberOfTrailingZeros(rest);
        sink.offer(code, singly(codes, count, fullWidth, code));
      }
      return;
    }
    float floor = sink.threshold() - listScore - margin;
    long places = Kernels.BEST.scan(codes, count, fullWidth, table, floor, estimates);
    for (; places != 0; places &= places - 1) {
      int place = Long.numberOfTrailingZeros(places);
      int code = Kernels.codeAt(place);
      if ((wanted >>> code & 1) != 0) {
        sink.offer(
            code,
            ignoresWeights
                ? singly(codes, count, fullWidth, code)
                : listScore + estimates.scores()[place]);
      }
    }
  }

  private float singly(byte[] codes, int count, int fullWidth, int code) {
    int first = code & -fullWidth;
    int start = first * codeBytes + code - first;
    int width = Math.min(fullWidth, count - first);
    return ignoresWeights
        ? precise.estimate(codes, start, width)
        : listScore + table.estimate(codes, start, width);
  }
}
