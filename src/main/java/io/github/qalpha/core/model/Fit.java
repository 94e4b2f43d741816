package io.github.qalpha.core.model;

import java.util.Arrays;

/**
 * How well a model codes some vectors. All figures are squared distances between centered vectors.
 *
 * @param highError the error that nine in ten stay within
 * @param variance the mean squared distance from the model's center
 */
public record Fit(float meanError, float medianError, float highError, float variance) {
  static final Fit UNMEASURED = new Fit(0, 0, 0, 0);

  /**
   * Whether a vector with this squared length along the dropped axes is of another kind than those
   * measured: the loss alone is twice as long as nearly any of their errors.
   */
  public boolean losesTooMuch(double dropped) {
    return highError > 0 && dropped > 4 * highError;
  }

  /** The share of the variance that coding loses; 0 if it was not measured. */
  public float lostShare() {
    return variance > 0 ? Math.min(1, meanError / variance) : 0;
  }

  public static Fit of(float[] errors, double variance) {
    float[] sorted = errors.clone();
    Arrays.sort(sorted);
    double total = 0;
    for (float error : sorted) {
      total += error;
    }
    return new Fit(
        (float) (total / sorted.length),
        sorted[sorted.length / 2],
        sorted[sorted.length * 9 / 10],
        (float) variance);
  }

  /** Whether these errors are those of {@code reference}, but for the noise of a small sample. */
  public boolean isLike(Fit reference, int sampleSize) {
    double noise = 1 / Math.sqrt(sampleSize);
    return medianError <= (1.08 + noise) * reference.medianError
        && highError <= (1.12 + 2 * noise) * reference.highError;
  }
}
