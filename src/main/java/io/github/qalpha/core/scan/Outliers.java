package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Shortlist;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;

/**
 * Finds the vectors that codes cannot stand for, as a segment streams past: those that are too
 * long, and those that lie along axes which the model drops. A search that they could matter to
 * scores them exactly, whichever list they are in.
 */
public final class Outliers {
  /** Centered vectors are about one unit long. */
  static final float MIN_LENGTH = 6;

  private static final float MIN_SQUARED_LENGTH = MIN_LENGTH * MIN_LENGTH;

  private final Shortlist worst;
  private final float[] origin;
  private float longestOther;

  public Outliers(Centering centering, int vectors) {
    this.worst = new Shortlist(maxCount(vectors));
    this.origin = centering.metric() == Metric.INNER_PRODUCT ? centering.origin() : new float[0];
  }

  /** Any more, and training would have drawn enough of them to fit them. */
  public static int maxCount(int vectors) {
    return Math.max(256, vectors / 50);
  }

  /** They can top any inner product, but are near only to queries that are like them. */
  public static boolean matterTo(CodedQuery query) {
    return !query.byDistance()
        || query.squaredLength() > MIN_SQUARED_LENGTH / 4
        || query.model().fit().losesTooMuch(query.table().dropped());
  }

  /**
   * Considers centered vectors whose numbers run from {@code first}.
   *
   * @param misfits whether each {@link io.github.qalpha.core.model.Fit#losesTooMuch}
   */
  public void add(Matrix batch, boolean[] misfits, int first) {
    for (int row = 0; row < batch.rows(); row++) {
      if (misfits[row] || batch.squaredNorm(row) > MIN_SQUARED_LENGTH) {
        worst.add(first + row, batch.squaredNorm(row));
      } else if (origin.length > 0) {
        Matrix vector = batch.rows(row, row + 1);
        Kernels.BEST.addScaled(-1, origin, 0, vector.values(), 0, origin.length);
        longestOther = Math.max(longestOther, (float) Math.sqrt(vector.squaredNorm(0)));
      }
    }
  }

  /** For inner products, the greatest length among the other vectors, in the model's units. */
  public float longestOther() {
    return longestOther;
  }

  public int[] numbers() {
    return worst.indexes();
  }
}
