package io.github.qalpha.core.options;

import java.util.Locale;

/** The family of quantizer. The public enum of that name has the same constants. */
public enum Method {
  AUTO,
  PQ,
  OPQ,
  RVQ;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
