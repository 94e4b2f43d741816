package io.github.qalpha.core.search;

import io.github.qalpha.core.scan.Candidates;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Numbers the codes of a search through its segments. */
final class Numbering {
  private final List<QueriedSegment> segments;
  private final int[] firstNumbers;

  Numbering(List<QueriedSegment> segments) {
    this.segments = segments;
    this.firstNumbers = new int[segments.size()];
    Arrays.setAll(firstNumbers, s -> segments.get(s).scanned().firstNumber());
  }

  int segment(int number) {
    int found = Arrays.binarySearch(firstNumbers, number);
    return found >= 0 ? found : -found - 2;
  }

  int slot(int number, int segment) {
    return number - firstNumbers[segment];
  }

  Candidates.Kinship kinship() {
    boolean copies = false;
    for (QueriedSegment each : segments) {
      copies |= each.segment().index().copies() > 1;
    }
    return new Candidates.Kinship(
        copies ? this::vector : null,
        segments.getFirst().segment().parents() == null ? null : this::parent);
  }

  private long vector(int number) {
    int s = segment(number);
    return ((long) s << Integer.SIZE) + segments.get(s).segment().slots().ordinal(slot(number, s));
  }

  private long parent(int number) {
    int s = segment(number);
    return ((long) s << Integer.SIZE)
        + Objects.requireNonNull(segments.get(s).segment().parents()).applyAsInt(slot(number, s));
  }
}
