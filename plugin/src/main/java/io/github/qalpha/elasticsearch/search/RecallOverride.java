package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.QalphaSearchStrategy;
import org.elasticsearch.common.util.concurrent.ThreadContext;

/**
 * A {@code recall} option for one search. It travels to the shards as an internal header, which
 * nodes without the plugin pass on and REST clients cannot set.
 */
public final class RecallOverride {
  private static final String HEADER = "qalpha.recall";

  private RecallOverride() {}

  /** Applies to the searches that are sent from this context. */
  public static void set(ThreadContext context, double recall) {
    context.putHeader(HEADER, Double.toString(recall));
  }

  static QalphaSearchStrategy applyTo(QalphaSearchStrategy strategy, ThreadContext context) {
    String recall = context.getHeader(HEADER);
    return recall == null ? strategy : strategy.withRecall(Double.parseDouble(recall));
  }
}
