package io.github.qalpha.core.stop;

import java.util.ArrayList;
import java.util.List;

/**
 * Probes while the next list's {@link #gap} is one at which calibration still found neighbours. A
 * large k, a filter and a query unlike the documents all push the k-th best farther out, so the
 * greatest gap is a curve over its {@link #kthDistance}.
 *
 * @param workExponent the {@link Tuning#workExponent} that the gaps were measured with
 * @param knots by rising {@link #kthDistance}; with none, every list is probed
 */
public record GapCurves(float workExponent, List<Knot> knots) {
  public static final GapCurves UNMEASURED = new GapCurves(0, List.of());

  /**
   * Lists are assigned and ranked only nearly exactly, so even the query's own duplicate may lie a
   * few lists on. A threshold that left only duplicates lost up to one in 25 of them, unless the
   * k-th best counted as at least this share of the nearest list's distance.
   */
  private static final double NEAREST_KTH = 1.0 / 256;

  /** The gaps that searches needed when their k-th best was about so far. */
  public record Knot(float kthDistance, LossCurve gaps) {}

  /** The gap at which a search reached a true neighbour's list. */
  public record Sample(double kthDistance, double gap) {}

  /** Gives each group of samples a knot, unless its k-th best is no farther than the one before. */
  public static GapCurves fit(float workExponent, List<List<Sample>> groups) {
    List<Knot> knots = new ArrayList<>();
    for (List<Sample> group : groups) {
      double[] kthDistance = group.stream().mapToDouble(Sample::kthDistance).sorted().toArray();
      float median = (float) kthDistance[kthDistance.length / 2];
      if (knots.isEmpty() || median > knots.getLast().kthDistance()) {
        knots.add(
            new Knot(median, LossCurve.of(group.stream().mapToDouble(Sample::gap).toArray())));
      }
    }
    return new GapCurves(workExponent, knots);
  }

  /** How much farther the next list is than the nearest, as a share of the k-th best's distance. */
  public static double gap(
      double toNearest, double toNext, double toKth, double shareScanned, double workExponent) {
    if (toNext <= toNearest || shareScanned == 0) {
      return 0;
    }
    // A k-th best well inside its list may have rivals just over the border, whose centroid is far.
    double unit = Math.sqrt(Math.max(toKth, NEAREST_KTH * toNearest) * Math.max(toKth, toNearest));
    return (toNext - toNearest) / unit * Math.pow(shareScanned, workExponent);
  }

  /** From -1, if the k-th best is the query itself, to 1 if it lies far beyond the nearest list. */
  public static double kthDistance(double toNearest, double toKth) {
    return toKth == toNearest ? 0 : (toKth - toNearest) / Math.max(toKth, toNearest);
  }

  /**
   * The rule for one search.
   *
   * @param accepted the share of the vectors that pass the filter
   */
  public ProbeRule rule(double recall, int k, double accepted, Tuning tuning) {
    if (knots.isEmpty()) {
      return ProbeRule.EVERY_LIST;
    }
    return new ProbeRule() {
      private double loss = Double.NaN;
      private double[] limits = {};

      @Override
      public boolean probesNext(Walk walk, double toKth) {
        // Where fewer pass near the query than elsewhere, far lists hold that many more of the
        // results.
        double allowed =
            tuning.probingLoss(recall, accepted)
                / Math.max(1, walk.passedBeforeKth() * accepted / k);
        if (allowed != loss) {
          loss = allowed;
          limits = limits(loss);
        }
        double gap = gap(walk.toNearest(), walk.toNext(), toKth, walk.shareScanned(), workExponent);
        return Math.min(gap, Float.MAX_VALUE) <= limit(limits, kthDistance(walk.toNearest(), toKth))
            || walk.recentShareOfBest(tuning.recentShare()) > 1 - recall;
      }
    };
  }

  /** The greatest gap at each knot. */
  private double[] limits(double loss) {
    double[] limits = new double[knots.size()];
    for (int i = 0; i < limits.length; i++) {
      double measured = knots.get(i).gaps().at(loss);
      limits[i] = i == 0 ? measured : Math.max(measured, limits[i - 1]);
    }
    return limits;
  }

  /**
   * Beyond the knots the limit keeps pace with the k-th best. That is nearer than calibration saw
   * if other segments hold most of the results, and this one need then only find its best few.
   */
  private double limit(double[] limits, double kthDistance) {
    int above = 0;
    while (above < limits.length && knots.get(above).kthDistance() < kthDistance) {
      above++;
    }
    if (above == 0) {
      return limits[0] * Math.exp(kthDistance - knots.getFirst().kthDistance());
    }
    double past = kthDistance - knots.get(above - 1).kthDistance();
    if (above == limits.length) {
      return limits[above - 1] + past;
    }
    double width = knots.get(above).kthDistance() - knots.get(above - 1).kthDistance();
    return limits[above - 1] + (limits[above] - limits[above - 1]) * past / width;
  }
}
