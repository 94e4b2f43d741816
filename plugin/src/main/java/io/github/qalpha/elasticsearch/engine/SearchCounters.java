package io.github.qalpha.elasticsearch.engine;

import java.util.concurrent.atomic.LongAdder;
import org.elasticsearch.common.util.concurrent.ThreadContext;

/** What users' searches of one field have done on one copy of a shard since it opened. */
public record SearchCounters(
    LongAdder searches, LongAdder codesScanned, LongAdder rawVectorsRead, LongAdder exactScans) {
  private static final String UNCOUNTED = "qalpha.uncounted";

  public SearchCounters() {
    this(new LongAdder(), new LongAdder(), new LongAdder(), new LongAdder());
  }

  /** Keeps the searches that are sent from this context out of the counters of all shards. */
  public static void leaveOut(ThreadContext context) {
    context.putHeader(UNCOUNTED, "true");
  }

  static boolean isLeftOut(ThreadContext context) {
    return context.getHeader(UNCOUNTED) != null;
  }
}
