package io.github.qalpha.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Process handling, with shell scripts in place of Elasticsearch's. */
@Timeout(600)
class ElasticsearchNodeTest {
  private static final String SERVER =
      """
      id -u > user
      echo $$ > pid
      echo 127.0.0.1:1 > ports && mv ports http.ports
      exec sleep 600
      """;

  /** Only its owner can read this folder. */
  @TempDir Path distribution;

  private NodeSpec spec(String serverScript) throws IOException {
    Path bin = Files.createDirectories(distribution.resolve("bin"));
    Files.createDirectories(distribution.resolve("config"));
    writeScript(bin.resolve("elasticsearch"), serverScript);
    writeScript(bin.resolve("elasticsearch-plugin"), "echo \"$@\" > \"$ES_PATH_CONF/installed\"");
    return specOf(distribution);
  }

  private static NodeSpec specOf(Path distribution) {
    return new NodeSpec(distribution, distribution.resolve("plugin.zip"), Map.of(), "1g");
  }

  private static void writeScript(Path file, String body) throws IOException {
    Files.writeString(file, "#!/bin/sh\n" + body);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  private static ProcessHandle server(Path home) throws IOException {
    long pid = Long.parseLong(Files.readString(home.resolve("logs/pid")).strip());
    return ProcessHandle.of(pid).orElseThrow();
  }

  @Test
  void runsACopyAsAnUnprivilegedUserAndCleansUp() throws IOException {
    ElasticsearchNode node = ElasticsearchNode.create(spec(SERVER));
    ProcessHandle server;
    try (node) {
      node.start();
      server = server(node.home());
      assertThat(node.uri()).hasHost("127.0.0.1").hasPort(1);
      assertThat(node.home().resolve("logs/user")).content().isNotEqualTo("0\n");
      assertThat(node.home().resolve("config/installed")).content().endsWith("plugin.zip\n");
    }
    assertThat(server.isAlive()).isFalse();
    assertThat(node.home()).doesNotExist();
    assertThat(distribution.resolve("config")).isEmptyDirectory();
  }

  @Test
  void showsWhyANodeDidNotStart() throws IOException {
    try (ElasticsearchNode node = ElasticsearchNode.create(spec("echo bad setting; exit 1"))) {
      assertThatThrownBy(node::start).hasMessageContaining("bad setting");
    }
  }

  @Test
  void saysHowToBuildWhatIsMissing() {
    assertThatThrownBy(() -> NodeSpec.ofProject(distribution)).hasMessageContaining("mvn package");
  }

  @Test
  void endsWithAKilledParent() throws Exception {
    Process parent =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--class-path=" + System.getProperty("java.class.path"),
                Parent.class.getName(),
                spec(SERVER).distribution().toString())
            .start();
    Path home = Path.of(parent.inputReader().readLine());
    ProcessHandle server = server(home);
    parent.destroyForcibly().waitFor();
    while (Files.exists(home)) {
      Thread.sleep(100);
    }
    // An orphan that nothing collects counts as alive, but has no command any more.
    assertThat(server.info().commandLine()).isEmpty();
  }

  static final class Parent {
    public static void main(String[] args) throws IOException {
      ElasticsearchNode node = ElasticsearchNode.create(specOf(Path.of(args[0])));
      node.start();
      System.out.println(node.home());
      System.in.read();
    }

    private Parent() {}
  }
}
