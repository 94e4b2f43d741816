package io.github.qalpha.node;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/**
 * What an {@link ElasticsearchNode} is made from.
 *
 * @param distribution an unpacked Elasticsearch, which is copied and never changed
 * @param pluginZip the plugin to install
 * @param settings entries for {@code elasticsearch.yml}, with values in YAML syntax
 * @param heap the heap size, as in {@code -Xmx}
 */
public record NodeSpec(
    Path distribution, Path pluginZip, Map<String, String> settings, String heap) {
  /** The system property that names a distribution to use in place of the build's. */
  public static final String HOME_PROPERTY = "qalpha.elasticsearch.home";

  /** Copies the settings. */
  public NodeSpec {
    settings = Map.copyOf(settings);
  }

  /** A lone node with a 1 GB heap, from what the build left in a checkout of this project. */
  public static NodeSpec ofProject(Path root) throws IOException {
    Path zip = newestZip(root.resolve("plugin/target/releases"));
    String ownHome = System.getProperty(HOME_PROPERTY, "");
    Path distribution =
        ownHome.isBlank()
            ? root.resolve("tools/node/target/elasticsearch-" + versionFor(zip))
            : Path.of(ownHome);
    if (!Files.isDirectory(distribution.resolve("lib"))) {
      throw new IOException(
          "No Elasticsearch in %s. Run `mvn package -DskipTests`, or set %s to an unpacked one."
              .formatted(distribution, HOME_PROPERTY));
    }
    return new NodeSpec(distribution, zip, Map.of(), "1g");
  }

  /** The one version of Elasticsearch that accepts a plugin. */
  private static String versionFor(Path pluginZip) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(pluginZip);
        Reader text = Files.newBufferedReader(zip.getPath("plugin-descriptor.properties"))) {
      Properties descriptor = new Properties();
      descriptor.load(text);
      return descriptor.getProperty("elasticsearch.version", "");
    }
  }

  private static Path newestZip(Path releases) throws IOException {
    List<Path> zips = new ArrayList<>();
    if (Files.isDirectory(releases)) {
      try (DirectoryStream<Path> found = Files.newDirectoryStream(releases, "qalpha-*.zip")) {
        found.forEach(zips::add);
      }
    }
    // Zips that are named after a version of Elasticsearch are meant for other nodes.
    return zips.stream()
        .filter(zip -> !zip.getFileName().toString().contains("-es"))
        .max(Comparator.comparing(zip -> zip.toFile().lastModified()))
        .orElseThrow(
            () ->
                new IOException(
                    "No plugin zip in " + releases + ". Run `mvn package -DskipTests`."));
  }

  /** This spec with one more setting. */
  public NodeSpec withSetting(String key, String value) {
    Map<String, String> more = new LinkedHashMap<>(settings);
    more.put(key, value);
    return new NodeSpec(distribution, pluginZip, more, heap);
  }

  /** This spec with another build of the plugin. */
  public NodeSpec withPlugin(Path zip) {
    return new NodeSpec(distribution, zip, settings, heap);
  }

  /** This spec with another heap size. */
  public NodeSpec withHeap(String size) {
    return new NodeSpec(distribution, pluginZip, settings, size);
  }
}
