package io.github.qalpha.core.stop;

/** What a segment measured about probing, in the form of the format that wrote it. */
public sealed interface ProbeCalibration permits GapCurves, Format2Gaps, Format1Budgets {
  /**
   * The rule for one search.
   *
   * @param accepted the share of the vectors that pass the filter
   */
  ProbeRule rule(double recall, int k, double accepted, Tuning tuning);
}
