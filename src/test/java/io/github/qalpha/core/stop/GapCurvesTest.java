package io.github.qalpha.core.stop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.core.stop.GapCurves.Sample;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The mechanisms behind the numbers that decide how far to probe. */
class GapCurvesTest {
  private static final Tuning TUNING = Tuning.DEFAULT;
  private static final float EXPONENT = TUNING.workExponent();

  /** The nearest list is at distance 1. */
  private record At(double toNext, double shareScanned, double recentShare, int passedBeforeKth)
      implements ProbeRule.Walk {
    At(double toNext, double shareScanned, double recentShare) {
      this(toNext, shareScanned, recentShare, 0);
    }

    @Override
    public double toNearest() {
      return 1;
    }

    @Override
    public int countedLists() {
      return 5;
    }

    @Override
    public int countedVectors() {
      return 500;
    }

    @Override
    public double recentShareOfBest(double share) {
      return recentShare;
    }
  }

  /** Gaps spread evenly from 0 to {@code greatest}. */
  private static List<Sample> samples(double kthDistance, double greatest) {
    return IntStream.range(0, 1000)
        .mapToObj(i -> new Sample(kthDistance, greatest * i / 1000))
        .toList();
  }

  private static final GapCurves CURVES =
      GapCurves.fit(EXPONENT, List.of(samples(0, 0.1), samples(0.5, 0.4)));

  /** The greatest gap that is probed once everything has been scanned. */
  private static double limit(GapCurves curves, double recall, double toKth) {
    ProbeRule rule = curves.rule(recall, 10, 1, TUNING);
    double toNext = 1;
    while (rule.probesNext(new At(toNext, 1, 0), toKth)) {
      toNext += 1e-4;
    }
    return GapCurves.gap(1, toNext, toKth, 1, EXPONENT);
  }

  @Test
  void probingLosesItsShareOfWhatTheTargetAllows() {
    assertThat(limit(CURVES, 0.95, 1))
        .isCloseTo(0.1 * (1 - 0.05 * TUNING.probingShare()), within(1e-3));
    assertThat(limit(CURVES, 0.5, 1))
        .isCloseTo(0.1 * (1 - 0.5 * TUNING.probingShare()), within(1e-3));
  }

  @Test
  void aFarKthBestGetsTheGapsThatHiddenNeighboursNeeded() {
    double found = 1 - 0.05 * TUNING.probingShare();
    assertThat(limit(CURVES, 0.95, 2)).isCloseTo(0.4 * found, within(2e-3));
    assertThat(limit(CURVES, 0.95, 4 / 3.0)).isCloseTo((0.1 + 0.4) / 2 * found, within(2e-3));
    assertThat(limit(CURVES, 0.95, 4)).isCloseTo(0.4 * found + 0.25, within(2e-3));
  }

  @Test
  void aKthBestThatOtherSegmentsBringNearerAllowsLess() {
    assertThat(limit(CURVES, 0.95, 0.5))
        .isCloseTo(limit(CURVES, 0.95, 1) * Math.exp(-0.5), within(2e-3));
  }

  @Test
  void aFartherKnotNeverAllowsLess() {
    GapCurves falling = GapCurves.fit(EXPONENT, List.of(samples(0, 0.1), samples(0.5, 0.01)));
    assertThat(limit(falling, 0.95, 2)).isCloseTo(0.0975, within(2e-3));
  }

  @Test
  void theSameListCountsAsFartherOnceMoreHasBeenScanned() {
    assertThat(GapCurves.gap(1, 1.2, 1, 1, EXPONENT) / GapCurves.gap(1, 1.2, 1, 1 / 16.0, EXPONENT))
        .isCloseTo(2, within(1e-9));
  }

  @Test
  void aFilterThatPassesFewNearTheQueryAllowsASmallerLoss() {
    ProbeRule rule = GapCurves.fit(EXPONENT, List.of(samples(0, 1))).rule(0.5, 10, 0.1, TUNING);
    assertThat(rule.probesNext(new At(1.9, 1, 0, 100), 1)).isFalse();
    assertThat(rule.probesNext(new At(1.9, 1, 0, 1000), 1)).isTrue();
  }

  @Test
  void itGoesOnWhileTheScanStillBringsResults() {
    assertThat(CURVES.rule(0.95, 10, 1, TUNING).probesNext(new At(9, 1, 0.1), 1)).isTrue();
    assertThat(CURVES.rule(0.95, 10, 1, TUNING).probesNext(new At(9, 1, 0), 1)).isFalse();
    assertThat(CURVES.rule(0.95, 100, 1, TUNING).probesNext(new At(9, 1, 0.03), 1)).isFalse();
  }

  @Test
  void withoutMeasurementsEveryListIsProbed() {
    assertThat(GapCurves.UNMEASURED.rule(0.5, 1, 1, TUNING).probesNext(new At(1e9, 1, 0), 0))
        .isTrue();
  }

  @Test
  void fixedProbesGrowUnderAFilterAndASegmentsAlsoWithK() {
    At fiveLists = new At(2, 0.1, 0);
    assertThat(new Probes(5, 0, false).rule(100, 1).probesNext(fiveLists, 1)).isFalse();
    assertThat(new Probes(5, 0, true).rule(100, 1).probesNext(fiveLists, 1)).isTrue();
    assertThat(new Probes(5, 0, false).rule(10, 0.5).probesNext(fiveLists, 1)).isTrue();
    assertThat(new Probes(0, 501, false).rule(10, 1).probesNext(fiveLists, 1)).isTrue();
  }
}
