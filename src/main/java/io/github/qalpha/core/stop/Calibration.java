package io.github.qalpha.core.stop;

/**
 * What a segment learned by searching for the neighbours of its own vectors.
 *
 * @param errorScale how many times larger the errors of its estimates must be taken to be than a
 *     query's first candidates show; where it is huge, all vectors of the probed lists are read
 * @param depth candidates that a search for {@link #K} rescores on average
 * @param longest for inner products, the greatest length of a vector that is no outlier
 * @param needsExactScan whether neither the codes nor the lists are of use
 */
public record Calibration(
    GapCurves probing, float errorScale, int depth, float longest, boolean needsExactScan) {
  /** The results that calibration searches for. */
  public static final int K = 10;

  /** The {@link #depth} until one is measured. */
  public static final int UNMEASURED_DEPTH = 3 * K;

  /** For a segment too small to measure. */
  public static Calibration unmeasured(float longest) {
    return new Calibration(GapCurves.UNMEASURED, 1, UNMEASURED_DEPTH, longest, false);
  }
}
