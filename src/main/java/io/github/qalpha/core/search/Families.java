package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Ranked;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToLongFunction;

/** What rescoring has learned of each parent's children. */
final class Families {
  private final IntToLongFunction parentOf;
  private final Map<Long, Family> byParent = new HashMap<>();

  private static final class Family {
    int rescored;
    int waiting;
    double estimates;
    double scores;
    double best = Double.NEGATIVE_INFINITY;

    /** The best child that was not worth a read, as a {@link Ranked} value. */
    long passedOver = Long.MIN_VALUE;
  }

  /** Takes the parent of each code's number. */
  Families(IntToLongFunction parentOf) {
    this.parentOf = parentOf;
  }

  private Family of(long child) {
    return byParent.computeIfAbsent(
        parentOf.applyAsLong(Ranked.index(child)), unused -> new Family());
  }

  void clearQueue() {
    byParent.values().forEach(family -> family.waiting = 0);
  }

  /**
   * Whether a child may join the queue; they ask best first. A parent has no more in it than have
   * been rescored, since each score that is known spares the reads of many siblings.
   */
  boolean admit(long child) {
    Family family = of(child);
    return child > family.passedOver && family.waiting++ < Math.max(1, family.rescored);
  }

  /**
   * Siblings are alike, and so are their errors: any may do as much better than its estimate as the
   * others did.
   */
  double bestSibling(long child, DoubleUnaryOperator exactFor) {
    Family family = of(child);
    if (family.rescored == 0) {
      return Double.NEGATIVE_INFINITY;
    }
    double surprise =
        family.scores / family.rescored
            - exactFor.applyAsDouble(family.estimates / family.rescored);
    return family.best - Math.max(0, surprise);
  }

  void passOver(long child) {
    Family family = of(child);
    family.passedOver = Math.max(family.passedOver, child);
  }

  void observe(long child, double estimate, double exact) {
    Family family = of(child);
    family.rescored++;
    family.estimates += estimate;
    family.scores += exact;
    family.best = Math.max(family.best, exact);
  }
}
