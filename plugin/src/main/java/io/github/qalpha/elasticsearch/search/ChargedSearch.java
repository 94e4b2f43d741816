package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.search.SearchMonitor;
import io.github.qalpha.elasticsearch.engine.SearchCounters;
import java.util.concurrent.atomic.AtomicLong;
import org.elasticsearch.common.breaker.CircuitBreaker;
import org.jspecify.annotations.Nullable;

/** Counts one search's work, and charges its heap to the request breaker until it is closed. */
final class ChargedSearch implements SearchMonitor, AutoCloseable {
  /** An ordinary search takes less, and asking a breaker costs a look at the whole heap. */
  private static final int LEAST_CHARGED = 1 << 16;

  private final @Nullable CircuitBreaker breaker;
  private final SearchCounters counters;
  private final AtomicLong charged = new AtomicLong();

  ChargedSearch(@Nullable CircuitBreaker breaker, SearchCounters counters) {
    this.breaker = breaker;
    this.counters = counters;
    counters.searches().increment();
  }

  @Override
  public void reserve(long bytes) {
    if (breaker != null && bytes >= LEAST_CHARGED) {
      breaker.addEstimateBytesAndMaybeBreak(bytes, "qalpha search");
      charged.addAndGet(bytes);
    }
  }

  @Override
  public void codesScanned(long count) {
    counters.codesScanned().add(count);
  }

  @Override
  public void rawVectorsRead(long count) {
    counters.rawVectorsRead().add(count);
  }

  @Override
  public void exactScan() {
    counters.exactScans().increment();
  }

  @Override
  public void close() {
    if (breaker != null && charged.get() > 0) {
      breaker.addWithoutBreaking(-charged.get());
    }
  }
}
