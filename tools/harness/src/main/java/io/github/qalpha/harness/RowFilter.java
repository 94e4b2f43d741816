package io.github.qalpha.harness;

import java.util.SplittableRandom;

/** Passes a random {@code percent} of the rows. */
public enum RowFilter {
  NONE(100),
  ONE_PERCENT(1);

  private final int percent;

  RowFilter(int percent) {
    this.percent = percent;
  }

  public boolean passes(int row) {
    return new SplittableRandom(row).nextInt(100) < percent;
  }
}
