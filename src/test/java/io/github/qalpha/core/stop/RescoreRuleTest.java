package io.github.qalpha.core.stop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.SearchOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The mechanisms behind the numbers that decide how many to rescore. */
class RescoreRuleTest {
  private static final Tuning TUNING = Tuning.DEFAULT;
  private static final double ANY = Double.NEGATIVE_INFINITY;

  /** Estimates that fall from 0 by a quarter each, and come from each of some segments in turn. */
  private record Falling(List<Integer> places, int segments) implements RescoreRule.Waiting {
    Falling(int size) {
      this(size, 1);
    }

    Falling(int size, int segments) {
      this(new ArrayList<>(IntStream.range(0, size).boxed().toList()), segments);
    }

    @Override
    public int size() {
      return places.size();
    }

    @Override
    public double estimate(int candidate) {
      return -0.25 * places.get(candidate);
    }

    @Override
    public int segment(int candidate) {
      return places.get(candidate) % segments;
    }

    @Override
    public void passOver(int candidate) {
      places.remove(candidate);
    }
  }

  private static RescoreRule.Segment segment(String options, float errorScale) {
    SearchParameters parameters =
        SearchParameters.of(SearchOptions.of(Options.parse(options)), SearchOptions.NONE);
    Calibration calibration = new Calibration(GapCurves.UNMEASURED, errorScale, 30, 0, false);
    return new RescoreRule.Segment(parameters, calibration, 1);
  }

  private static RescoreRule rule(String options, int k, float errorScale) {
    return new RescoreRule(List.of(segment(options, errorScale)), k, TUNING);
  }

  /** Shows it errors of plus and minus one. */
  private static RescoreRule having(int rescored, RescoreRule rule) {
    for (int i = 0; i < rescored; i++) {
      double estimate = 1e-6 * (rescored - i);
      rule.observe(0, estimate, estimate + (i % 2 == 0 ? 1 : -1));
    }
    return rule;
  }

  private static long batch(RescoreRule rule) {
    return rule.nextBatch(new Falling(1000), 0, 9);
  }

  @Test
  void theFirstBatchIsEnoughToShowTheErrors() {
    assertThat(rule("auto", 1, 1).nextBatch(new Falling(100), ANY, 0))
        .isEqualTo(1 + TUNING.errorSamples());
    assertThat(rule("auto", 100, 1).nextBatch(new Falling(900), ANY, 0))
        .isEqualTo(100 + TUNING.errorSamples());
  }

  @Test
  void candidatesWithinAFewDeviationsAreInDoubt() {
    assertThat(batch(having(30, rule("auto", 10, 1)))).isEqualTo(11);
    assertThat(batch(having(30, rule("recall=0.99", 10, 1)))).isEqualTo(13);
    assertThat(batch(having(30, rule("auto", 10, 2)))).isEqualTo(22);
    assertThat(having(30, rule("auto", 10, 1)).nextBatch(new Falling(1000), 3, 9)).isZero();
  }

  @Test
  void oneSegmentsPoorCodesDoNotMakeTheOthersRead() {
    RescoreRule rule = new RescoreRule(List.of(segment("auto", 1), segment("auto", 2)), 10, TUNING);
    Falling waiting = new Falling(1000, 2);
    int batch = (int) having(30, rule).nextBatch(waiting, 0, 9);
    assertThat(waiting.places().subList(0, batch))
        .containsExactly(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 15, 17, 19, 21);
  }

  @Test
  void itAsksPastTheLastKnownCandidateIfThatIsInDoubt() {
    assertThat(having(30, rule("auto", 10, 1)).nextBatch(new Falling(4), 0, 9)).isEqualTo(5);
  }

  @Test
  void aFixedDepthIsSpentAndNoMore() {
    assertThat(batch(having(30, rule("rescore=4", 10, 1)))).isEqualTo(10);
    assertThat(batch(having(40, rule("rescore=4", 10, 1)))).isZero();
    assertThat(rule("rescore=4", 10, 1).capacity()).isEqualTo(40);
  }

  @Test
  void theShortlistHasRoomForSeveralTimesTheUsualDepth() {
    assertThat(rule("auto", 100, 1).capacity()).isEqualTo(300L * TUNING.shortlistFactor());
  }

  @Test
  void copiesTeachNothingAndArePassedOverOnceTheyFallShort() {
    RescoreRule rule = rule("auto", 1, 1);
    for (int i = 0; i <= TUNING.errorSamples(); i++) {
      assertThat(rule.isNeedlessCopy(0, 5, 4)).isFalse();
      rule.observe(0, 5, 4);
    }
    assertThat(rule.isNeedlessCopy(0, 5, 4)).isTrue();
    assertThat(rule.isNeedlessCopy(0, 5, 3.9)).isFalse();
    assertThat(rule.isNeedlessCopy(0, 4.9, 4)).isFalse();
    assertThat(rule.nextBatch(new Falling(100), 100, 0)).isEqualTo(TUNING.errorSamples());
  }

  @Test
  void theSlopeLeavesOneOnlyOnEvidence() {
    CodeErrors narrow = new CodeErrors();
    CodeErrors wide = new CodeErrors();
    for (int i = 0; i < 400; i++) {
      narrow.add(1e-4 * i, i % 2);
      wide.add(i, i % 2);
    }
    assertThat(narrow.line(TUNING.slopeDeviation()).slope()).isCloseTo(1, within(0.05));
    assertThat(wide.line(TUNING.slopeDeviation()).slope()).isLessThan(0.05);
  }

  @Test
  void theQuantileIsNearThatOfTheTables() {
    assertThat(RescoreRule.normalQuantile(0.16)).isCloseTo(0.99, within(0.25));
    assertThat(RescoreRule.normalQuantile(0.0228)).isCloseTo(2, within(0.1));
    assertThat(RescoreRule.normalQuantile(0.00135)).isCloseTo(3, within(0.1));
  }
}
