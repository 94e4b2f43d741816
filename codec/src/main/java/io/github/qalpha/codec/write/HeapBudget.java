package io.github.qalpha.codec.write;

import io.github.qalpha.core.math.Workers;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.ThreadInterruptedException;

/**
 * The heap that all flushes and merges of this JVM may take together to train and to code. One that
 * does not fit waits its turn, first come, first served.
 */
final class HeapBudget {
  /** About the least in which anything can be trained. */
  private static final long LEAST_USEFUL = 32 << 20;

  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** A quarter of the heap, or up to half of a tiny one. */
  static final HeapBudget SHARED = new HeapBudget(Math.clamp(LEAST_USEFUL, HEAP / 4, HEAP / 2));

  private static final int MILLIS_BETWEEN_ABORT_CHECKS = 50;

  private final long total;
  private final Deque<Object> waiting = new ArrayDeque<>();
  private long free;

  HeapBudget(long total) {
    this.total = total;
    this.free = total;
  }

  long total() {
    return total;
  }

  /** Does work that takes so many bytes, and that must not call this again. Any more runs alone. */
  <T> T within(long bytes, Workers workers, IOSupplier<T> work) throws IOException {
    long share = Math.min(bytes, total);
    acquire(share, workers);
    try {
      return work.get();
    } finally {
      release(share);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private synchronized void acquire(long bytes, Workers workers) {
    Object ticket = new Object();
    waiting.addLast(ticket);
    try {
      while (waiting.peekFirst() != ticket || free < bytes) {
        wait(MILLIS_BETWEEN_ABORT_CHECKS);
        workers.checkAborted();
      }
      free -= bytes;
    } catch (InterruptedException e) {
      throw new ThreadInterruptedException(e);
    } finally {
      waiting.remove(ticket);
      notifyAll();
    }
  }

  private synchronized void release(long bytes) {
    free += bytes;
    notifyAll();
  }
}
