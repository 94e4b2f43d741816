package io.github.qalpha.core.scan;

import io.github.qalpha.core.math.Ranked;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The k best estimates so far, and when each arrived. Where several codes stand for one result, as
 * the copies of a vector or the children of a parent do, only the best of them counts.
 */
final class BestEstimates {
  /** A heap of {@link Ranked} values with the least first, whose indexes are times. */
  private final long[] heap;

  private final long[] results;
  private final @Nullable IntToLongFunction resultOf;

  /** Takes what each code's number stands for, or null if each is a result of its own. */
  BestEstimates(int k, @Nullable IntToLongFunction resultOf) {
    this.heap = new long[k];
    this.results = new long[k];
    this.resultOf = resultOf;
    Arrays.fill(heap, Ranked.of(Float.NEGATIVE_INFINITY, 0));
    Arrays.fill(results, -1);
  }

  int k() {
    return heap.length;
  }

  /** Minus infinity while there are fewer than k. */
  float kth() {
    return Ranked.score(heap[0]);
  }

  void offer(int number, float estimate, int time) {
    if (Ranked.of(estimate, time) <= heap[0]) {
      return;
    }
    long result = resultOf == null ? number : resultOf.applyAsLong(number);
    for (int at = 0; resultOf != null && at < results.length; at++) {
      if (results[at] == result) {
        replace(at, Math.max(heap[at], Ranked.of(estimate, Ranked.index(heap[at]))), result);
        return;
      }
    }
    replace(0, Ranked.of(estimate, time), result);
  }

  private void replace(int place, long entry, long result) {
    int at = place;
    for (int child = 2 * at + 1; child < heap.length; at = child, child = 2 * child + 1) {
      child += child + 1 < heap.length && heap[child + 1] < heap[child] ? 1 : 0;
      if (heap[child] >= entry) {
        break;
      }
      heap[at] = heap[child];
      results[at] = results[child];
    }
    heap[at] = entry;
    results[at] = result;
  }

  /** How many arrived after a time. */
  int countSince(double time) {
    int recent = 0;
    for (long entry : heap) {
      recent += Ranked.index(entry) > time ? 1 : 0;
    }
    return recent;
  }
}
