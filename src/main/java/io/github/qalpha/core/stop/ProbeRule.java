package io.github.qalpha.core.stop;

/** Whether to probe the next list. */
public interface ProbeRule {
  ProbeRule EVERY_LIST = (walk, toKth) -> true;

  /**
   * Asked only once there are k candidates.
   *
   * @param toKth the distance to the k-th best so far
   */
  boolean probesNext(Walk walk, double toKth);

  /**
   * How far a search has come through one ranking of lists. A distance is counted down from the
   * greatest possible similarity, and so is a squared one.
   */
  interface Walk {
    double toNearest();

    double toNext();

    double shareScanned();

    /** The vectors in the lists before the one that brought the k-th candidate. */
    int passedBeforeKth();

    /**
     * Lists that held anything; under a filter, counted from the one that brought the k-th
     * candidate.
     */
    int countedLists();

    /** The vectors in the {@link #countedLists}. */
    int countedVectors();

    /** What part of the best estimates the last {@code share} of the scan brought. */
    double recentShareOfBest(double share);
  }
}
