package io.github.qalpha.elasticsearch.guard;

import io.github.qalpha.codec.QalphaVectorsFormat;
import java.util.List;
import org.elasticsearch.cluster.node.DiscoveryNode;
import org.elasticsearch.cluster.node.DiscoveryNodes;
import org.elasticsearch.cluster.routing.allocation.DataTier;
import org.elasticsearch.common.settings.Settings;

/**
 * Tells the nodes that have the plugin from those that lack it, as during a rolling install. The
 * mark is a node attribute that holds the newest segment format that the node reads. A node feature
 * would bar a node from rejoining without the plugin.
 */
public final class PluginNodes {
  private static final String ATTRIBUTE = "qalpha.installed";

  public static final Settings MARK =
      Settings.builder().put("node.attr." + ATTRIBUTE, QalphaVectorsFormat.formatVersion()).build();

  private PluginNodes() {}

  public static boolean hasPlugin(DiscoveryNode node) {
    return node.getAttributes().containsKey(ATTRIBUTE);
  }

  /**
   * The newest segment format that a node reads; 0 if it does not say, as releases before 0.4.0.
   */
  static int formatOf(DiscoveryNode node) {
    String mark = node.getAttributes().getOrDefault(ATTRIBUTE, "");
    return mark.matches("[0-9]{1,9}") ? Integer.parseInt(mark) : 0;
  }

  /** Throws {@link IllegalArgumentException} unless all data and master nodes have the plugin. */
  static void requireEverywhere(DiscoveryNodes nodes) {
    refuseIfAny(nodes.getMasterAndDataNodes().values().stream().toList());
  }

  /** Throws {@link IllegalArgumentException} if a new index would find no node with the plugin. */
  static void requireOneInTier(DiscoveryNodes nodes, boolean inDataStream) {
    List<DiscoveryNode> tier =
        nodes.stream()
            .filter(inDataStream ? DataTier::isHotNode : DataTier::isContentNode)
            .toList();
    if (tier.stream().noneMatch(PluginNodes::hasPlugin)) {
      refuseIfAny(tier);
    }
  }

  private static void refuseIfAny(List<DiscoveryNode> nodes) {
    List<String> lacking =
        nodes.stream()
            .filter(node -> !hasPlugin(node))
            .map(DiscoveryNode::getName)
            .sorted()
            .toList();
    if (!lacking.isEmpty()) {
      throw new IllegalArgumentException(
          "nodes %s lack this version of the qalpha plugin; install it there and restart them first"
              .formatted(lacking));
    }
  }
}
