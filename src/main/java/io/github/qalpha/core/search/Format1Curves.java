package io.github.qalpha.core.search;

/**
 * The calibration of a segment of format 1: budgets for ten results, at the points of {@link
 * Calibration#gaps}. A search spends at least these, so that such segments lose no recall.
 *
 * @param reaches records to visit, times the cube of the next list's squared distance over the
 *     nearest list's, up to 8
 * @param depths candidates to rescore
 */
public record Format1Curves(float[] reaches, float[] depths) {
  private static final double USUAL_DISTANCE_RATIO = 1.36;

  public Calibration toCalibration() {
    float[] unmeasured = new float[Calibration.POINTS];
    return new Calibration(
        unmeasured,
        unmeasured,
        depth(Effort.DEFAULT.recall(), Calibration.K),
        (int) records(Effort.DEFAULT.recall(), USUAL_DISTANCE_RATIO),
        Calibration.NO_SPAN,
        0,
        false,
        this);
  }

  /**
   * The records to visit for ten results, given the next list's squared distance over the nearest
   * list's.
   */
  double records(double recall, double distanceRatio) {
    double reach = Calibration.at(reaches, (1 - recall) - Math.min(0.016, 0.35 * (1 - recall)));
    double remoteness = Math.clamp(Math.pow(distanceRatio, 3), 1, 8);
    return reach / remoteness;
  }

  int depth(double recall, int k) {
    double forTen = Math.ceil(Calibration.at(depths, Math.min(0.02, 0.25 * (1 - recall))));
    return (int) (k + Math.max(8, forTen - Calibration.K) * Quota.growth(k));
  }
}
