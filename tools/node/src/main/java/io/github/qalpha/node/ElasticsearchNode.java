package io.github.qalpha.node;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node of Elastic's distribution with the plugin installed, in a temporary folder and on free
 * loopback ports. It is stopped and its folder deleted on {@link #close()}, or however this JVM
 * ends.
 *
 * {@snippet :
 * try (ElasticsearchNode node = ElasticsearchNode.create(NodeSpec.ofProject(root))) {
 *   node.start();
 *   URI health = node.uri().resolve("/_cluster/health");
 * }
 * }
 *
 * <p>Needs Linux or macOS. Not thread-safe.
 */
public final class ElasticsearchNode implements Closeable {
  private static final Duration PATIENCE = Duration.ofMinutes(10);
  private static final Duration LAUNCHER_PATIENCE = Duration.ofSeconds(10);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(200);
  private static final int CONSOLE_LINES_IN_ERRORS = 60;

  private final NodeHome home;
  private final Reaper reaper;
  private final String heap;
  private @Nullable Process process;

  private ElasticsearchNode(NodeHome home, Reaper reaper, String heap) {
    this.home = home;
    this.reaper = reaper;
    this.heap = heap;
  }

  /** Lays out a node without starting it. */
  public static ElasticsearchNode create(NodeSpec spec) throws IOException {
    Path folder = Files.createTempDirectory("qalpha-node-").toRealPath();
    Reaper reaper = new Reaper(folder);
    try {
      return new ElasticsearchNode(NodeHome.create(folder, spec), reaper, spec.heap());
    } catch (IOException | RuntimeException e) {
      reaper.close();
      throw e;
    }
  }

  /** Starts the node, or starts it again on its old data, and waits until it serves HTTP. */
  public void start() throws IOException {
    if (process != null) {
      throw new IllegalStateException("The node is already running");
    }
    Process server = home.startServer(heap);
    process = server;
    reaper.watch(server.toHandle());
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!Files.exists(home.portsFile("http"))) {
      if (endsWithin(server, POLL_INTERVAL) || Instant.now().isAfter(deadline)) {
        kill();
        List<String> lines = Files.readAllLines(home.console());
        List<String> last =
            lines.subList(Math.max(0, lines.size() - CONSOLE_LINES_IN_ERRORS), lines.size());
        throw new IOException("Elasticsearch did not start:\n" + String.join("\n", last));
      }
    }
    // Now the launcher has started the server.
    reaper.watch(server.toHandle());
  }

  /** Where the node serves HTTP. The port changes with each start. */
  public URI uri() throws IOException {
    return URI.create("http://" + address("http"));
  }

  /** Tells a node whose {@code discovery.type} is {@code multi-node} where a running peer is. */
  public void discover(ElasticsearchNode peer) throws IOException {
    Files.writeString(home.path().resolve("config/unicast_hosts.txt"), peer.address("transport"));
  }

  private String address(String protocol) throws IOException {
    running();
    return Files.readAllLines(home.portsFile(protocol)).getFirst();
  }

  /** The process id of the server, which is a child of Elasticsearch's launcher. */
  public long pid() {
    return running().children().findFirst().orElseThrow().pid();
  }

  private Process running() {
    if (process == null) {
      throw new IllegalStateException("The node is not running");
    }
    return process;
  }

  /** The folder that holds the node's {@code config}, {@code data} and {@code logs}. */
  public Path home() {
    return home.path();
  }

  /** Lets the node read and write a folder and all that is now in it. */
  public void grantAccess(Path folder) throws IOException {
    home.account().takeOver(folder);
  }

  /** Removes the plugin, with effect from the next start. */
  public void removePlugin() throws IOException {
    home.scripts().run("elasticsearch-plugin", "remove", "qalpha");
  }

  /**
   * Installs a plugin after {@link #removePlugin()}, with effect from the next start.
   *
   * @return what the installer printed
   */
  public List<String> installPlugin(Path zip) throws IOException {
    return home.installPlugin(zip);
  }

  /** Shuts the node down in good order and keeps its data. */
  public void stop() throws IOException {
    if (process != null) {
      process.destroy();
      endsWithin(process, PATIENCE);
      kill();
    }
  }

  /** Ends the node as {@code kill -9} does and keeps its data. */
  public void kill() throws IOException {
    if (process != null) {
      List<ProcessHandle> children = process.descendants().toList();
      children.forEach(ProcessHandle::destroyForcibly);
      // The launcher ends once it has collected the server, whose locks are then free.
      if (!children.isEmpty()) {
        endsWithin(process, LAUNCHER_PATIENCE);
      }
      process.destroyForcibly().onExit().join();
      process = null;
      reaper.forget();
    }
  }

  private static boolean endsWithin(Process process, Duration time) throws IOException {
    try {
      return process.waitFor(time.toMillis(), MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while waiting for Elasticsearch");
    }
  }

  @Override
  public void close() throws IOException {
    try (reaper) {
      kill();
    }
  }
}
