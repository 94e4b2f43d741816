package io.github.qalpha.elasticsearch.guard;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.util.concurrent.Executor;
import org.elasticsearch.index.IndexService;
import org.elasticsearch.indices.IndicesService;
import org.elasticsearch.indices.recovery.PeerRecoverySourceService;
import org.elasticsearch.indices.recovery.StartRecoveryRequest;
import org.elasticsearch.transport.TransportInterceptor;
import org.elasticsearch.transport.TransportRequest;
import org.elasticsearch.transport.TransportRequestHandler;

/**
 * Refuses to copy a shard to a node that may be unable to read it. Only a master that lacks this
 * release's {@link PluginAllocationDecider} asks for that.
 */
public record RecoveryGuard(IndicesService indices) implements TransportInterceptor {
  @Override
  public <T extends TransportRequest> TransportRequestHandler<T> interceptHandler(
      String action, Executor executor, boolean force, TransportRequestHandler<T> handler) {
    if (!action.equals(PeerRecoverySourceService.Actions.START_RECOVERY)) {
      return handler;
    }
    return (request, channel, task) -> {
      check((StartRecoveryRequest) request);
      handler.messageReceived(request, channel, task);
    };
  }

  private void check(StartRecoveryRequest request) {
    IndexService index = indices.indexService(request.shardId().getIndex());
    if (index != null
        && !QalphaSettings.keysIn(index.getIndexSettings().getSettings()).isEmpty()
        && PluginNodes.formatOf(request.targetNode()) < QalphaVectorsFormat.formatVersion()) {
      throw new IllegalStateException(
          "node [%s] cannot read qalpha segments of format %d; install this version of the plugin there"
              .formatted(request.targetNode().getName(), QalphaVectorsFormat.formatVersion()));
    }
  }
}
