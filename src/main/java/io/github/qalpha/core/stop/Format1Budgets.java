package io.github.qalpha.core.stop;

/**
 * The probing of a segment of format 1, which measured budgets for ten results. Its numbers are
 * those that the budgets were measured with, so they belong to that format.
 *
 * @param reaches vectors to visit, times the cube of the next list's distance over the nearest
 *     list's, up to 8
 * @param depths candidates to rescore
 * @param byDistance false for inner products, whose lists have no such ratio
 */
public record Format1Budgets(LossCurve reaches, LossCurve depths, boolean byDistance)
    implements ProbeCalibration {
  private static final double USUAL_DISTANCE_RATIO = 1.36;

  /** The vectors that a search scans on average. */
  public int scanned() {
    return (int) (reach(SearchParameters.DEFAULT.recall()) / Math.pow(USUAL_DISTANCE_RATIO, 3));
  }

  /** The least candidates to rescore. */
  public int depth(double recall, int k) {
    double forTen = Math.ceil(depths.at(Math.min(0.02, 0.25 * (1 - recall))));
    return (int) (k + Math.max(8, forTen - Calibration.K) * Probes.growth(k));
  }

  private double reach(double recall) {
    return reaches.at((1 - recall) - Math.min(0.016, 0.35 * (1 - recall)));
  }

  /** Past its budget it probes as format 2 does at the least, for queries unlike the documents. */
  @Override
  public ProbeRule rule(double recall, int k, double accepted, Tuning tuning) {
    double reach = reach(recall);
    double growth = Probes.growth(k) * Probes.widening(accepted);
    ProbeRule nearGaps =
        new Format2Gaps(new LossCurve(new float[LossCurve.POINTS]), 0)
            .rule(recall, k, accepted, tuning);
    return new ProbeRule() {
      /** The budget shrinks as lists get farther, until a search for ten results would stop. */
      private double forTen;

      private boolean settled;

      @Override
      public boolean probesNext(Walk walk, double toKth) {
        if (!settled) {
          double from = walk.toFirstFruitful();
          double ratio = byDistance && from > 0 ? walk.toNext() / from : 1;
          forTen = reach / Math.clamp(Math.pow(ratio, 3), 1, 8);
          settled = walk.countedVectors() >= forTen;
        }
        return walk.countedVectors() < Math.max(8.0 * k, forTen) * growth
            || nearGaps.probesNext(walk, toKth);
      }
    };
  }
}
