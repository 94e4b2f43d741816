package io.github.qalpha.bench.peers;

import java.util.List;
import java.util.SplittableRandom;

/** Passes a random {@code percent} of the rows. */
record RowFilter(int percent) {
  static final RowFilter NONE = new RowFilter(100);
  static final List<RowFilter> SELECTIVE =
      List.of(new RowFilter(1), new RowFilter(10), new RowFilter(50));

  boolean passes(int row) {
    return new SplittableRandom(row).nextInt(100) < percent;
  }

  String term() {
    return Integer.toString(percent);
  }
}
