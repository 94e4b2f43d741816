package io.github.qalpha.node;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/**
 * A node's private copy of a distribution. Being a copy, it works even where the account that runs
 * the node cannot read the original.
 */
record NodeHome(Path path, Account account, Scripts scripts) {
  /** Modules that would ask for passwords, downloads or more memory. */
  private static final Map<String, String> SWITCH_OF_MODULE =
      Map.of(
          "x-pack-security", "xpack.security.enabled",
          "x-pack-ml", "xpack.ml.enabled",
          "ingest-geoip", "ingest.geoip.downloader.enabled");

  static NodeHome create(Path emptyFolder, NodeSpec spec) throws IOException {
    Account account = Account.choose(emptyFolder);
    copy(
        spec.distribution(),
        emptyFolder,
        "data",
        "jdk",
        "logs",
        "plugins",
        "config/elasticsearch.keystore");
    for (String folder : List.of("data", "logs", "plugins", "tmp")) {
      Files.createDirectories(emptyFolder.resolve(folder));
    }
    Path jdk = Path.of(System.getProperty("java.home"));
    if (!account.canExecute(jdk.resolve("bin/java"))) {
      copy(jdk, emptyFolder.resolve("jdk"), "jmods");
      jdk = emptyFolder.resolve("jdk");
    }
    NodeHome home = new NodeHome(emptyFolder, account, new Scripts(emptyFolder, jdk));
    home.writeSettings(spec.settings());
    home.installPlugin(spec.pluginZip());
    return home;
  }

  private static void copy(Path from, Path to, String... skipped) throws IOException {
    Path source = from.toRealPath();
    FileUtils.copyDirectory(
        source.toFile(),
        to.toFile(),
        file -> Stream.of(skipped).map(source::resolve).noneMatch(file.toPath()::equals),
        true,
        COPY_ATTRIBUTES,
        NOFOLLOW_LINKS);
  }

  /** Returns what the installer printed. */
  List<String> installPlugin(Path zip) throws IOException {
    return scripts.run("elasticsearch-plugin", "install", "--batch", zip.toUri().toString());
  }

  private void writeSettings(Map<String, String> overrides) throws IOException {
    Map<String, String> settings = new TreeMap<>();
    settings.put("cluster.name", "qalpha");
    settings.put("node.name", "node");
    settings.put("network.host", "127.0.0.1");
    // The system picks free ports, and the node reports them in files.
    settings.put("http.port", "0");
    settings.put("transport.port", "0");
    settings.put("node.portsfile", "true");
    // Without these a node would look for peers on the default ports.
    settings.put("discovery.type", "single-node");
    settings.put("discovery.seed_hosts", "[]");
    settings.put("discovery.seed_providers", "file");
    // On a disk that is nearly full, a node would otherwise hold back shards and merges.
    settings.put("cluster.routing.allocation.disk.threshold_enabled", "false");
    settings.put("indices.merge.disk.check_interval", "0s");
    SWITCH_OF_MODULE.forEach(
        (module, key) -> {
          if (Files.exists(path.resolve("modules").resolve(module))) {
            settings.put(key, "false");
          }
        });
    settings.putAll(overrides);
    Files.write(
        path.resolve("config/elasticsearch.yml"),
        settings.entrySet().stream().map(e -> e.getKey() + ": " + e.getValue()).toList());
    Files.writeString(path.resolve("config/unicast_hosts.txt"), "");
  }

  Path console() {
    return path.resolve("console.log");
  }

  Path portsFile(String protocol) {
    return path.resolve("logs").resolve(protocol + ".ports");
  }

  Process startServer(String heap) throws IOException {
    Files.deleteIfExists(portsFile("http"));
    ProcessBuilder server = scripts.command("elasticsearch");
    server.environment().put("ES_JAVA_OPTS", "-Xms" + heap + " -Xmx" + heap);
    account.takeOver(path);
    return server
        .command(account.command(server.command()))
        .directory(path.resolve("logs").toFile())
        .redirectErrorStream(true)
        .redirectOutput(console().toFile())
        .start();
  }
}
