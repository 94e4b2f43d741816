package io.github.qalpha.codec.search;

/** Hears what an {@link IndexQuery} costs. The searcher's threads may call it side by side. */
public interface SearchMonitor {
  SearchMonitor NONE = new SearchMonitor() {};

  /** A stock query's collector hears of a segment's scan if it is a monitor too. */
  static SearchMonitor of(Object collector) {
    return collector instanceof SearchMonitor monitor ? monitor : NONE;
  }

  /**
   * The search is about to allocate this much more heap, all of which is free again when it ends.
   * May throw to abandon the search.
   */
  default void reserve(long bytes) {}

  default void rawVectorsRead(long count) {}

  default void codesScanned(long count) {}

  /** A segment scored all its accepted vectors from their raw form. */
  default void exactScan() {}
}
