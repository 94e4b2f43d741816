package io.github.qalpha.core.model;

import io.github.qalpha.core.quantizer.Quantizer.Style;
import io.github.qalpha.core.transform.Metric;
import java.util.List;

/** The numbers that stand for choices in a stored model. They never change. */
final class Wire {
  /** Numbered by position, so a new one goes last. */
  static final List<Metric> METRICS =
      List.of(Metric.EUCLIDEAN, Metric.COSINE, Metric.INNER_PRODUCT);

  /** Numbered by position, so a new one goes last. */
  static final List<Style> STYLES = List.of(Style.PAPER, Style.REFINED, Style.SHARED_WEIGHT);

  /** Begins a model of version 2. One of version 1 begins with a length, which is positive. */
  static final int VERSION_2 = -2;

  /** Begins one that ends with its fit without lists. */
  static final int VERSION_3 = -3;

  static final int NO_ROTATION = 0;
  static final int HADAMARD_ROTATION = 1;
  static final int DENSE_ROTATION = 2;
  static final int SEEDED_HADAMARD_ROTATION = 3;

  static final int INVERTED_FILE = 0;
  static final int MULTI_INDEX = 1;

  static final int FLOAT_ROWS = 0;
  static final int BYTE_ROWS = 1;

  private Wire() {}
}
