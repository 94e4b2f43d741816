package io.github.qalpha.elasticsearch.guard;

import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.node.DiscoveryNode;
import org.elasticsearch.cluster.routing.RecoverySource;
import org.elasticsearch.cluster.routing.RoutingNode;
import org.elasticsearch.cluster.routing.ShardRouting;
import org.elasticsearch.cluster.routing.allocation.RoutingAllocation;
import org.elasticsearch.cluster.routing.allocation.decider.AllocationDecider;
import org.elasticsearch.cluster.routing.allocation.decider.Decision;

/**
 * Keeps an index with Qalpha settings off the nodes where its shards would fail: those that lack
 * the plugin, and those that cannot read the segments which they would be sent. It moves nothing
 * away.
 */
public final class PluginAllocationDecider extends AllocationDecider {
  private static final String NAME = "qalpha";

  @Override
  public Decision canAllocate(ShardRouting shard, RoutingNode node, RoutingAllocation allocation) {
    // A clone, a shrink or a split can only start on the node that runs its source.
    if (shard.recoverySource() instanceof RecoverySource.LocalShardsRecoverySource) {
      return Decision.ALWAYS;
    }
    IndexMetadata index = allocation.metadata().indexMetadata(shard.index());
    DiscoveryNode target = node.node();
    if (target == null || QalphaSettings.keysIn(index.getSettings()).isEmpty()) {
      return Decision.ALWAYS;
    }
    if (PluginNodes.hasPlugin(target)
        && PluginNodes.formatOf(target) < formatSent(shard, allocation)) {
      return allocation.decision(
          Decision.NO,
          NAME,
          "the shard may have segments that the qalpha plugin on this node is too old to read;"
              + " upgrade it and restart the node");
    }
    return shouldAutoExpandToNode(index, target, allocation);
  }

  /** The newest format among the segments that a new copy may be given. */
  private static int formatSent(ShardRouting shard, RoutingAllocation allocation) {
    if (shard.recoverySource() instanceof RecoverySource.SnapshotRecoverySource) {
      // A snapshot does not say which node wrote it.
      return allocation.nodes().getDataNodes().values().stream()
          .mapToInt(PluginNodes::formatOf)
          .max()
          .orElse(0);
    }
    ShardRouting primary = allocation.routingNodes().activePrimary(shard.shardId());
    DiscoveryNode source = primary == null ? null : allocation.nodes().get(primary.currentNodeId());
    return source == null ? 0 : PluginNodes.formatOf(source);
  }

  @Override
  public Decision canForceAllocateDuringReplace(
      ShardRouting shard, RoutingNode node, RoutingAllocation allocation) {
    return canAllocate(shard, node, allocation);
  }

  @Override
  public Decision shouldAutoExpandToNode(
      IndexMetadata index, DiscoveryNode node, RoutingAllocation allocation) {
    if (PluginNodes.hasPlugin(node) || QalphaSettings.keysIn(index.getSettings()).isEmpty()) {
      return Decision.ALWAYS;
    }
    return allocation.decision(
        Decision.NO,
        NAME,
        "the index has qalpha settings, but this node lacks this version of the qalpha plugin;"
            + " install it and restart the node");
  }
}
