package io.github.qalpha.core.search;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** What a search is to find, what it has so far, and the time and threads that it may take. */
public interface Results {
  int k();

  /** The similarity that a new result must exceed; minus infinity while any would do. */
  double minCompetitive();

  /** How many more results are owed whatever their scores. They may be more than k. */
  default int missing() {
    return 0;
  }

  /** How many more vectors may be rescored. */
  default long remainingVisits() {
    return Long.MAX_VALUE;
  }

  /** Whether to make do with the best so far. Any thread may ask. */
  default boolean timedOut() {
    return false;
  }

  /** The search is about to allocate so much heap. May throw to abandon it. */
  default void reserve(long bytes) {}

  /** Runs tasks, side by side if there are threads, and returns their results in order. */
  default <T> List<T> invokeAll(List<Callable<T>> tasks) throws IOException {
    try {
      List<T> results = new ArrayList<>();
      for (Callable<T> task : tasks) {
        results.add(task.call());
      }
      return results;
    } catch (IOException | RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new IOException(e);
    }
  }
}
