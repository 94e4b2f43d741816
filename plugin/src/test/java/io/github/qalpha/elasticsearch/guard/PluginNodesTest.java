package io.github.qalpha.elasticsearch.guard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.elasticsearch.cluster.node.DiscoveryNodeRole.DATA_CONTENT_NODE_ROLE;
import static org.elasticsearch.cluster.node.DiscoveryNodeRole.DATA_HOT_NODE_ROLE;
import static org.elasticsearch.cluster.node.DiscoveryNodeRole.INGEST_ROLE;
import static org.elasticsearch.cluster.node.DiscoveryNodeRole.MASTER_ROLE;

import io.github.qalpha.codec.QalphaVectorsFormat;
import java.net.InetAddress;
import java.util.Map;
import java.util.Set;
import org.elasticsearch.cluster.node.DiscoveryNode;
import org.elasticsearch.cluster.node.DiscoveryNodeRole;
import org.elasticsearch.cluster.node.DiscoveryNodes;
import org.elasticsearch.common.logging.LogConfigurator;
import org.elasticsearch.common.transport.TransportAddress;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Clusters with more roles than two real nodes can show. */
class PluginNodesTest {
  private final DiscoveryNodes.Builder cluster = DiscoveryNodes.builder();
  private int port;

  @BeforeAll
  static void configureLogging() {
    LogConfigurator.configureESLogging();
  }

  private void add(String name, DiscoveryNodeRole role, boolean plugin) {
    TransportAddress address = new TransportAddress(InetAddress.getLoopbackAddress(), ++port);
    Map<String, String> attributes = plugin ? Map.of("qalpha.installed", "true") : Map.of();
    cluster.add(new DiscoveryNode(name, name, address, attributes, Set.of(role), null));
  }

  @Test
  void onlyMasterAndDataNodesMustHaveThePlugin() {
    add("content", DATA_CONTENT_NODE_ROLE, true);
    add("ingest", INGEST_ROLE, false);
    assertThatNoException().isThrownBy(() -> PluginNodes.requireEverywhere(cluster.build()));
    add("master", MASTER_ROLE, false);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PluginNodes.requireEverywhere(cluster.build()))
        .withMessageContaining("nodes [master] lack");
  }

  @Test
  void aNodeWhoseMarkNamesNoFormatIsOlderThanThisOne() {
    add("earlier", DATA_CONTENT_NODE_ROLE, true);
    TransportAddress address = new TransportAddress(InetAddress.getLoopbackAddress(), 0);
    Map<String, String> mark =
        Map.of("qalpha.installed", PluginNodes.MARK.get("node.attr.qalpha.installed"));
    assertThat(PluginNodes.formatOf(new DiscoveryNode("own", "own", address, mark, Set.of(), null)))
        .isEqualTo(QalphaVectorsFormat.formatVersion())
        .isGreaterThan(PluginNodes.formatOf(cluster.build().get("earlier")));
  }

  @Test
  void aNewIndexNeedsOneNodeWithThePluginInItsTier() {
    add("master", MASTER_ROLE, true);
    add("content-1", DATA_CONTENT_NODE_ROLE, true);
    add("content-2", DATA_CONTENT_NODE_ROLE, false);
    add("hot", DATA_HOT_NODE_ROLE, false);
    assertThatNoException().isThrownBy(() -> PluginNodes.requireOneInTier(cluster.build(), false));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PluginNodes.requireOneInTier(cluster.build(), true))
        .withMessageContaining("nodes [hot] lack");
  }
}
