package io.github.qalpha.bench.rest;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import io.github.qalpha.node.RestClient;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** The cluster of one run. Requests go to its first node, which is the master. */
final class Nodes implements Closeable {
  private final List<ElasticsearchNode> nodes = new ArrayList<>();
  private final @Nullable Path kept;

  /** With a folder, the nodes' data outlives them there. */
  Nodes(@Nullable Path kept) {
    this.kept = kept;
  }

  void start(int count, String heap) throws IOException {
    for (int number = 0; number < count; number++) {
      NodeSpec spec =
          NodeSpec.ofProject(Folders.project())
              .withHeap(heap)
              .withSetting("discovery.type", "multi-node")
              .withSetting("cluster.initial_master_nodes", "node-0")
              .withSetting("node.name", "node-" + number)
              .withSetting("node.roles", number == 0 ? "[master, data]" : "[data]");
      if (kept != null) {
        spec = spec.withSetting("path.data", Files.createDirectories(data(number)).toString());
      }
      ElasticsearchNode node = ElasticsearchNode.create(spec);
      nodes.add(node);
      node.grantAccess(data(number));
      if (number > 0) {
        node.discover(nodes.getFirst());
      }
      node.start();
    }
    awaitGreen();
  }

  /** For a cluster of one node. */
  void restart() throws IOException {
    nodes.getFirst().stop();
    nodes.getFirst().start();
    awaitGreen();
  }

  private void awaitGreen() throws IOException {
    client()
        .call(
            "GET",
            "/_cluster/health?timeout=10m&master_timeout=10m&wait_for_status=green&wait_for_events=languid&wait_for_nodes="
                + nodes.size(),
            "");
  }

  RestClient client() throws IOException {
    return new RestClient(nodes.getFirst().uri());
  }

  List<Long> pids() {
    return nodes.stream().map(ElasticsearchNode::pid).toList();
  }

  Path data(int node) {
    return kept == null
        ? nodes.get(node).home().resolve("data")
        : kept.toAbsolutePath().normalize().resolve("node-" + node);
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(nodes);
  }
}
