package io.github.qalpha.bench.peers;

import java.nio.file.Path;
import java.util.Set;
import org.apache.lucene.util.Constants;
import org.elasticsearch.Build;
import org.elasticsearch.nativeaccess.NativeAccess;

/** Elasticsearch's native vector kernels, which DiskBBQ has in a node and so must have here. */
public final class NativeKernels {
  private static final String PATH_PROPERTY = "es.nativelibs.path";
  private static final Set<String> PLATFORMS =
      Set.of("linux-x64", "linux-aarch64", "darwin-aarch64");

  private NativeKernels() {}

  private static String platform() {
    String system = Constants.LINUX ? "linux" : Constants.MAC_OS_X ? "darwin" : "other";
    return system + "-" + Constants.OS_ARCH.replaceFirst("amd64|x86_64", "x64");
  }

  /** Points at those of the build's distribution. It must come before Elasticsearch loads any. */
  public static void locate(Path project) {
    Path libraries =
        project.resolve(
            "tools/node/target/elasticsearch-" + Build.current().version() + "/lib/platform");
    if (System.getProperty(PATH_PROPERTY) == null) {
      System.setProperty(PATH_PROPERTY, libraries.resolve(platform()).toAbsolutePath().toString());
    }
  }

  static void require() {
    if (PLATFORMS.contains(platform())
        && NativeAccess.instance().getVectorSimilarityFunctions().isEmpty()) {
      throw new IllegalArgumentException(
          "DiskBBQ would run without its native kernels, which are not in %s; run `mvn package -DskipTests`, or leave it out of --peers"
              .formatted(System.getProperty(PATH_PROPERTY)));
    }
  }
}
