package io.github.qalpha.harness;

import io.github.qalpha.codec.QalphaSegmentStats;
import java.util.Locale;

/** How a segment came by its codes. */
public enum CodeKind {
  NONE,
  UNTRAINED,
  TRAINED;

  /** Only codes that need no training, which came with format 4, go uncalibrated in one list. */
  public static CodeKind of(QalphaSegmentStats stats) {
    if (!stats.trained()) {
      return NONE;
    }
    return stats.formatVersion() >= 4
            && stats.lists() == 1
            && Double.isNaN(stats.calibratedRecall())
        ? UNTRAINED
        : TRAINED;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
