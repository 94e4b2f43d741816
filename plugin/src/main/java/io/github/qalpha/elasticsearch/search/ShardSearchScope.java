package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.elasticsearch.engine.QalphaEngine;
import org.elasticsearch.common.breaker.CircuitBreaker;
import org.elasticsearch.index.shard.IndexShard;
import org.jspecify.annotations.Nullable;

/**
 * What the kNN searches of one request on one shard have in common.
 *
 * @param peers the shards, this one included, among which the neighbours lie at random
 */
record ShardSearchScope(
    IndexShard shard, QalphaSearchStrategy strategy, @Nullable CircuitBreaker breaker, int peers) {

  /** The hits that this shard can expect to add to the best k. */
  int shareOf(int k) {
    return Math.ceilDiv(k, peers);
  }

  ChargedSearch start(String field) {
    return new ChargedSearch(breaker, QalphaEngine.countersOf(shard, field));
  }
}
