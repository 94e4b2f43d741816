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
import org.jspecify.annotations.Nullable;

/**
 * Keeps an index with Qalpha settings off the nodes that lack the plugin, where its shards would
 * fail. It moves nothing away: a node that already runs such a shard has an earlier plugin.
 */
public final class PluginAllocationDecider extends AllocationDecider {
  private static final String NAME = "qalpha";

  @Override
  public Decision canAllocate(ShardRouting shard, RoutingNode node, RoutingAllocation allocation) {
    // A clone, a shrink or a split can only start on the node that runs its source.
    return shard.recoverySource() instanceof RecoverySource.LocalShardsRecoverySource
        ? Decision.ALWAYS
        : decide(allocation.metadata().indexMetadata(shard.index()), node.node(), allocation);
  }

  @Override
  public Decision canForceAllocateDuringReplace(
      ShardRouting shard, RoutingNode node, RoutingAllocation allocation) {
    return canAllocate(shard, node, allocation);
  }

  @Override
  public Decision shouldAutoExpandToNode(
      IndexMetadata index, DiscoveryNode node, RoutingAllocation allocation) {
    return decide(index, node, allocation);
  }

  private static Decision decide(
      IndexMetadata index, @Nullable DiscoveryNode node, RoutingAllocation allocation) {
    if (node == null
        || PluginNodes.hasPlugin(node)
        || QalphaSettings.keysIn(index.getSettings()).isEmpty()) {
      return Decision.ALWAYS;
    }
    return allocation.decision(
        Decision.NO,
        NAME,
        "the index has qalpha settings, but this node lacks this version of the qalpha plugin;"
            + " install it and restart the node");
  }
}
