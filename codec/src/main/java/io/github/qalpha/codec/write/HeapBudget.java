package io.github.qalpha.codec.write;

/**
 * The heap that the flushes and merges of this JVM may take together to learn models. Nobody waits
 * for it: Lucene can pause a merge at any write, so a holder may not go on for long. A writer takes
 * what is free, and learns as much as that allows.
 *
 * <p>It is static because the heap is, and it holds only a number.
 */
final class HeapBudget {
  /** About the least in which anything can be trained. */
  private static final long LEAST_USEFUL = 32 << 20;

  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** A quarter of the heap, or up to half of a tiny one. */
  static final HeapBudget SHARED = new HeapBudget(Math.clamp(LEAST_USEFUL, HEAP / 4, HEAP / 2));

  private final long total;
  private long free;

  HeapBudget(long total) {
    this.total = total;
    this.free = total;
  }

  long total() {
    return total;
  }

  /** One writer's part, which starts empty. */
  Share share() {
    return new Share();
  }

  final class Share implements AutoCloseable {
    private long bytes;

    /**
     * Grows to {@code wanted} if it can, and returns its size. Beyond {@code least} it leaves a
     * quarter of what is free to the next writer.
     */
    long grow(long least, long wanted) {
      synchronized (HeapBudget.this) {
        long available = free + bytes;
        bytes =
            Math.max(
                bytes, Math.min(available, Math.max(least, Math.min(wanted, available * 3 / 4))));
        free = available - bytes;
        return bytes;
      }
    }

    @Override
    public void close() {
      synchronized (HeapBudget.this) {
        free += bytes;
        bytes = 0;
      }
    }
  }
}
