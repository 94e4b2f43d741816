package io.github.qalpha.input.source;

import java.util.HashMap;
import java.util.Map;

/** The lengths of a column's first lists, which tell vectors from tokens and tags. */
public final class ListLengths {
  private final Map<Integer, Integer> counts = new HashMap<>();
  private int lists;
  private int usual;

  /** Empty lists say nothing, and are not counted. */
  public void add(int length) {
    if (length > 0) {
      lists++;
      if (counts.merge(length, 1, Integer::sum) > counts.getOrDefault(usual, 0)) {
        usual = length;
      }
    }
  }

  public int lists() {
    return lists;
  }

  public int usual() {
    return usual;
  }

  /** A majority is enough: a damaged row must be reported, not make another column win. */
  public <T> Candidate<T> candidate(String name, T value) {
    return 2 * counts.getOrDefault(usual, 0) > lists
        ? Candidate.ofDimensions(name, usual, value)
        : new Candidate<>(name, lists == 0 ? "empty" : "varying lengths", false, value);
  }
}
