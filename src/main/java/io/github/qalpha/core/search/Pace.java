package io.github.qalpha.core.search;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** The time and the threads that a search has. */
public interface Pace {
  /** One thread, and no timeout. */
  Pace UNHURRIED = new Pace() {};

  /** Whether to make do with the best so far. Any thread may ask. */
  default boolean timedOut() {
    return false;
  }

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
