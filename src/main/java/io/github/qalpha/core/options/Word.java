package io.github.qalpha.core.options;

import java.util.Locale;

/** The words that options take as values. */
public enum Word implements Value {
  OFF,
  RANDOM,
  PCA,
  EXACT,
  BYTE,
  FLOAT,
  SHARED,
  ATOM,
  PAPER,
  BFLOAT16,
  INT8;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
