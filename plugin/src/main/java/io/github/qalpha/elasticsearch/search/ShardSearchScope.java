package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.elasticsearch.engine.SearchCounters;
import java.util.function.Function;
import org.elasticsearch.common.breaker.CircuitBreaker;
import org.jspecify.annotations.Nullable;

/**
 * What all kNN searches of one request on one shard share.
 *
 * @param counters gives those of a field
 */
record ShardSearchScope(
    QalphaSearchStrategy strategy,
    @Nullable CircuitBreaker breaker,
    Function<String, SearchCounters> counters) {
  ChargedSearch start(String field) {
    return new ChargedSearch(breaker, counters.apply(field));
  }
}
