package io.github.qalpha.core.stop;

/**
 * The probing of a segment of format 2, which measured one curve, for ten results and no filter.
 * Its numbers are those that the curve was measured with, so they belong to that format.
 *
 * @param scanned the vectors that a search scans on average
 */
public record Format2Gaps(LossCurve gaps, int scanned) implements ProbeCalibration {
  @Override
  public ProbeRule rule(double recall, int k, double accepted, Tuning tuning) {
    double lost = (1 - recall) - Math.min(0.02, 0.45 * (1 - recall));
    double limit = Math.max(gaps.at(lost), 0.025 * -Math.log(lost));
    double growth = Probes.growth(k);
    return (walk, toKth) -> {
      double from = walk.toFirstFruitful();
      if (walk.toNext() <= from || walk.shareScanned() == 0) {
        return true;
      }
      double unit = Math.max(toKth, Math.sqrt(toKth * from) / 2);
      double gap = (walk.toNext() - from) / unit * Math.pow(walk.shareScanned() / growth, 0.125);
      return Math.min(gap, Float.MAX_VALUE) <= limit;
    };
  }
}
