package io.github.qalpha.node;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Drives the distribution that the build assembles, which has no scripts and no launcher. */
record DirectLauncher(Path home, Path jdk) implements Launcher {
  /** What Elasticsearch's launcher would pass. Its native vector kernels are not published. */
  private static final String SERVER_OPTIONS =
      """
      -XX:+UseG1GC -Xss1m -XX:MaxDirectMemorySize=512m
      -XX:-OmitStackTraceInFastThrow -XX:+ExitOnOutOfMemoryError
      -Djava.awt.headless=true -Dfile.encoding=UTF-8 -Djava.locale.providers=CLDR
      -Dio.netty.noUnsafe=true -Dio.netty.noKeySetOptimization=true
      -Dio.netty.recycler.maxCapacityPerThread=0
      -Dlog4j.shutdownHookEnabled=false -Dlog4j2.disable.jmx=true -Dlog4j2.formatMsgNoLookups=true
      -Dorg.apache.lucene.store.MMapDirectory.sharedArenaMaxPermits=1
      -Dorg.elasticsearch.nativeaccess.enableVectorLibrary=false
      -Des.distribution.type=tar
      -XX:+EnableDynamicAgentLoading -Djdk.attach.allowAttachSelf=true
      --add-opens=org.apache.lucene.core/org.apache.lucene.codecs.lucene99=org.elasticsearch.server
      --add-opens=org.apache.lucene.core/org.apache.lucene.internal.vectorization=org.elasticsearch.server
      --enable-native-access=org.elasticsearch.nativeaccess,org.elasticsearch.foreign,org.apache.lucene.core
      --enable-native-access=ALL-UNNAMED --illegal-native-access=deny
      --add-exports=java.base/org.elasticsearch.entitlement.bridge=org.elasticsearch.entitlement,java.logging,java.net.http,java.naming,jdk.net,jdk.zipfs,jdk.management.agent
      --add-modules=jdk.incubator.vector,jdk.net,jdk.management.agent,ALL-MODULE-PATH
      """;

  @Override
  public void installPlugin(Path zip) throws IOException {
    Folders.unzip(zip, home.resolve("plugins/qalpha"));
  }

  @Override
  public ProcessBuilder server(List<String> jvmOptions) throws IOException {
    ProcessBuilder server = new ProcessBuilder(java());
    List<String> command = server.command();
    command.addAll(List.of(SERVER_OPTIONS.strip().split("\\s+")));
    command.addAll(configuredOptions());
    command.addAll(jvmOptions);
    command.addAll(
        List.of(
            "-Dorg.apache.lucene.vectorization.upperJavaFeatureVersion="
                + Runtime.version().feature(),
            "-Des.path.home=" + home,
            "-Djava.io.tmpdir=" + home.resolve("tmp"),
            "--patch-module=java.base=" + home.resolve("lib/entitlement-bridge/bridge.jar"),
            "--module-path=" + home.resolve("lib"),
            "--module=org.elasticsearch.server/org.elasticsearch.bootstrap.Elasticsearch"));
    server.environment().put("LIBFFI_TMPDIR", home.resolve("tmp").toString());
    return server.redirectInput(serverArgs().toFile());
  }

  /** Elasticsearch's launcher reads this folder too. Here each line must be one plain option. */
  private List<String> configuredOptions() throws IOException {
    Path folder = home.resolve("config/jvm.options.d");
    List<String> options = new ArrayList<>();
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.options")) {
        for (Path file : files) {
          Files.readAllLines(file).stream()
              .filter(line -> line.startsWith("-"))
              .forEach(options::add);
        }
      }
    }
    return options;
  }

  private Path serverArgs() throws IOException {
    Path file = home.resolve("server.args");
    if (!Files.exists(file)) {
      Launcher.run(
          new ProcessBuilder(
              java(),
              "-XX:TieredStopAtLevel=1",
              "-XX:+UseSerialGC",
              "--class-path=" + ownClasses() + File.pathSeparator + home.resolve("lib/*"),
              getClass().getPackageName() + ".ServerArgsWriter",
              home.toString(),
              file.toString()));
    }
    return file;
  }

  private Path ownClasses() throws IOException {
    try {
      return Path.of(getClass().getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IOException(e);
    }
  }

  private String java() {
    return jdk.resolve("bin/java").toString();
  }
}
