package io.github.qalpha.cli.eval;

import io.github.qalpha.cli.eval.Evaluation.Result;
import java.util.Comparator;
import java.util.List;

/** Chooses the default, unless it misses the target or something else is clearly better. */
final class Verdict {
  /** Bytes and reads repeat exactly. */
  private static final double CLEAR_IN_COUNTS = 1.5;

  /** Far beyond what two timings of one setting differ by. */
  private static final double CLEAR_IN_SPEED = 2;

  private Verdict() {}

  static Result choose(List<Result> results, double target) {
    Result standard = results.stream().filter(Result::isDefault).findFirst().orElseThrow();
    if (standard.exactScan()) {
      return standard;
    }
    // Losing precision is the user's own choice.
    return results.stream()
        .filter(result -> result.isRepresentative() && !result.isLossy())
        .filter(result -> result.best().recall() >= target)
        .filter(result -> standard.best().recall() < target || clearlyBetter(result, standard))
        .min(Comparator.comparingDouble(Result::searchBytesPerVector))
        .orElse(standard);
  }

  /** Clearly ahead in memory or speed, and clearly behind in neither, nor in reads. */
  private static boolean clearlyBetter(Result challenger, Result standard) {
    // Any trained codes beat untrained ones, which the default outgrows.
    return standard.isRepresentative()
        && ahead(challenger, standard)
        && !ahead(standard, challenger)
        && challenger.best().rawVectorsRead() <= CLEAR_IN_COUNTS * standard.best().rawVectorsRead();
  }

  private static boolean ahead(Result one, Result other) {
    return CLEAR_IN_COUNTS * one.searchBytesPerVector() <= other.searchBytesPerVector()
        || one.best().queriesPerSecond() >= CLEAR_IN_SPEED * other.best().queriesPerSecond();
  }
}
