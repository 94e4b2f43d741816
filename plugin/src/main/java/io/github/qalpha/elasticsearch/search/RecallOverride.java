package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import org.elasticsearch.common.util.concurrent.ThreadContext;
import org.elasticsearch.index.shard.IndexShard;

/**
 * A {@code recall} option for one search. It travels to the shards as an internal header, which
 * nodes without the plugin pass on and REST clients cannot set.
 */
public final class RecallOverride {
  private static final String ADDING = "qalpha.recall";
  private static final String REPLACING = "qalpha.only_recall";

  private RecallOverride() {}

  /** Adds it to the indices' search options, for the searches that are sent from this context. */
  public static void addToOptions(ThreadContext context, double recall) {
    context.putHeader(ADDING, Double.toString(recall));
  }

  /** Puts it in their place. A search on behalf of another keeps that one's. */
  public static void replaceOptions(ThreadContext context, double recall) {
    if (context.getHeader(REPLACING) == null) {
      context.putHeader(REPLACING, Double.toString(recall));
    }
  }

  /** The index's search options, as the current request overrides them. */
  static QalphaSearchStrategy strategyOf(IndexShard shard) {
    ThreadContext context = shard.getThreadPool().getThreadContext();
    String only = context.getHeader(REPLACING);
    if (only != null) {
      return QalphaSearchStrategy.DEFAULT.withRecall(Double.parseDouble(only));
    }
    QalphaSearchStrategy strategy = shard.indexSettings().getValue(QalphaSettings.SEARCH_OPTIONS);
    String added = context.getHeader(ADDING);
    return added == null ? strategy : strategy.withRecall(Double.parseDouble(added));
  }
}
