package io.github.qalpha.harness;

import io.github.qalpha.codec.QalphaSegmentStats;
import java.util.Locale;

/** How a segment came by its codes. */
public enum CodeKind {
  NONE,
  UNTRAINED,
  TRAINED;

  public static CodeKind of(QalphaSegmentStats stats) {
    if (!stats.trained()) {
      return NONE;
    }
    return stats.trainedOn() == 0 ? UNTRAINED : TRAINED;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
