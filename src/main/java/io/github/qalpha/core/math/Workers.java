package io.github.qalpha.core.math;

import java.util.function.IntConsumer;

/**
 * Runs the pieces of a long computation, perhaps in parallel. It may abandon the computation by
 * throwing between pieces, so pieces are short. Results never depend on how they were scheduled.
 */
public interface Workers {
  /** Runs everything on the calling thread. */
  Workers SERIAL =
      (count, task) -> {
        for (int i = 0; i < count; i++) {
          task.accept(i);
        }
      };

  /** Runs {@code task} for 0 to {@code count - 1}, and returns when all have ended. */
  void forEach(int count, IntConsumer task);

  /** Throws if the computation is no longer wanted. */
  default void checkAborted() {}

  default void forEachChunk(int total, int chunkSize, Chunk task) {
    forEach(
        Math.ceilDiv(total, chunkSize),
        i -> task.run(i * chunkSize, (int) Math.min(total, (i + 1L) * chunkSize)));
  }

  /** Runs steps that depend on each other, one at a time. */
  default void inOrder(int count, IntConsumer step) {
    for (int i = 0; i < count; i++) {
      checkAborted();
      step.accept(i);
    }
  }

  /** Work on a range of rows. */
  interface Chunk {
    void run(int from, int to);
  }
}
