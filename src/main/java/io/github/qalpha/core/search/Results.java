package io.github.qalpha.core.search;

/** What a search is to find, and what it has so far. */
public interface Results extends Pace {
  int k();

  /** The {@link CodedQuery closeness} that a new result must exceed; minus infinity at first. */
  double bar();

  /** How many more vectors may be rescored. */
  default long room() {
    return Long.MAX_VALUE;
  }
}
