package io.github.qalpha.integ;

import java.util.Map;
import org.assertj.core.api.Condition;

/**
 * Compares scores that were computed twice. They may differ in their last bits, since Lucene's dot
 * product adds its lanes in another order once the JIT has compiled it.
 */
final class Scores {
  private static final int ULPS = 8;

  private Scores() {}

  static Condition<Float> sameScoreAs(float expected) {
    return new Condition<>(
        score -> Math.abs(score - expected) <= ULPS * Math.ulp(expected),
        "within %d ulps of %s",
        ULPS,
        expected);
  }

  /** Exactly the same documents, each with the same score. */
  static Condition<Map<Integer, Float>> sameHitsAs(Map<Integer, Float> expected) {
    return new Condition<>(
        hits ->
            hits.keySet().equals(expected.keySet())
                && expected.entrySet().stream()
                    .allMatch(hit -> sameScoreAs(hit.getValue()).matches(hits.get(hit.getKey()))),
        "within %d ulps of %s",
        ULPS,
        expected);
  }
}
