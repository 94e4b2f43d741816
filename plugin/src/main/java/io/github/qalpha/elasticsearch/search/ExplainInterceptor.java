package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.util.concurrent.Executor;
import org.elasticsearch.action.explain.ExplainRequest;
import org.elasticsearch.action.explain.TransportExplainAction;
import org.elasticsearch.common.breaker.CircuitBreaker;
import org.elasticsearch.index.shard.IndexShard;
import org.elasticsearch.indices.IndicesService;
import org.elasticsearch.plugins.Plugin.PluginServices;
import org.elasticsearch.transport.TransportInterceptor;
import org.elasticsearch.transport.TransportRequest;
import org.elasticsearch.transport.TransportRequestHandler;

/** Makes {@code _explain}, which no search listener hears of, run the query that a search runs. */
public record ExplainInterceptor(PluginServices node) implements TransportInterceptor {
  private static final String ON_SHARD = TransportExplainAction.TYPE.name() + "[s]";

  @Override
  public <T extends TransportRequest> TransportRequestHandler<T> interceptHandler(
      String action, Executor executor, boolean force, TransportRequestHandler<T> handler) {
    if (!action.equals(ON_SHARD)) {
      return handler;
    }
    return (request, channel, task) -> {
      replaceQuery((ExplainRequest) request);
      handler.messageReceived(request, channel, task);
    };
  }

  private void replaceQuery(ExplainRequest request) {
    IndicesService indices = node.indicesService();
    IndexShard shard = indices.getShardOrNull(request.shards().getFirst());
    if (shard != null && QalphaSettings.ENABLED.get(shard.indexSettings().getSettings())) {
      CircuitBreaker breaker =
          indices.getCircuitBreakerService().getBreaker(CircuitBreaker.REQUEST);
      ShardSearchScope scope =
          new ShardSearchScope(shard, RecallOverride.strategyOf(shard), breaker, 1);
      new KnnReplacer(node.namedWriteableRegistry(), scope)
          .query(request.query())
          .ifPresent(request::query);
    }
  }
}
