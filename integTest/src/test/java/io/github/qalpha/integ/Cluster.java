package io.github.qalpha.integ;

import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.util.IOUtils;

/** A running master node, which others can join. */
final class Cluster implements AutoCloseable {
  static final Path PROJECT = Path.of(System.getProperty("qalpha.root", ".."));
  static final String MASTER = "master";

  private final Path snapshots = Files.createTempDirectory("qalpha-snapshots-");
  private final NodeSpec spec;
  private final ElasticsearchNode master;

  Cluster() throws IOException {
    this(defaults());
  }

  /** What the shared cluster runs on. A test that needs another heap or setting starts here. */
  static NodeSpec defaults() throws IOException {
    return NodeSpec.ofProject(PROJECT);
  }

  Cluster(NodeSpec base) throws IOException {
    spec =
        base.withSetting("discovery.type", "multi-node")
            .withSetting("thread_pool.merge.max", "2")
            .withSetting("path.repo", snapshots.toString());
    master =
        BriefNodes.create(
            spec.withSetting("node.name", MASTER)
                .withSetting("cluster.initial_master_nodes", MASTER));
    master.grantAccess(snapshots);
    start();
  }

  void start() throws IOException {
    master.start();
    rest().awaitGreen();
  }

  ElasticsearchNode master() {
    return master;
  }

  /** Lays out a node that can join, but does not start it. */
  ElasticsearchNode newDataNode(String name) throws IOException {
    ElasticsearchNode node =
        BriefNodes.create(spec.withSetting("node.name", name).withSetting("node.roles", "[data]"));
    node.discover(master);
    return node;
  }

  Path pluginZip() {
    return spec.pluginZip();
  }

  Rest rest() {
    try {
      return new Rest(master.uri());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Puts a file in the master's folder of models. */
  Path installModel(String name, byte[] content) throws IOException {
    Path folder = Files.createDirectories(master.home().resolve("config/qalpha"));
    Path file = Files.write(folder.resolve(name), content);
    master.grantAccess(folder);
    return file;
  }

  @Override
  public void close() throws IOException {
    master.close();
    IOUtils.rm(snapshots);
  }
}
