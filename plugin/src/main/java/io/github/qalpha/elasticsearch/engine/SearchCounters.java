package io.github.qalpha.elasticsearch.engine;

import java.util.concurrent.atomic.LongAdder;

/** What one field's searches have done on one copy of a shard since it opened. */
public record SearchCounters(LongAdder searches, LongAdder rawVectorsRead, LongAdder exactScans) {
  public SearchCounters() {
    this(new LongAdder(), new LongAdder(), new LongAdder());
  }
}
