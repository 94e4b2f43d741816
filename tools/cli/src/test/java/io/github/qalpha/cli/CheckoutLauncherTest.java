package io.github.qalpha.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When bin/qalpha builds, and with which JDK. Maven is a stand-in; bin/check-release runs it. */
class CheckoutLauncherTest {
  @TempDir Path folder;
  private Path checkout;

  @BeforeEach
  void layOutACheckout() throws IOException {
    checkout = folder.resolve("my checkout");
    for (String script : List.of("bin/qalpha", "tools/cli/src/main/dist/lib/find-java.sh")) {
      script(checkout.resolve(script), Files.readString(Path.of("../..", script)));
    }
    Files.createFile(checkout.resolve("pom.xml"));
    for (String module :
        List.of(
            "src",
            "codec",
            "tools/sample",
            "tools/node",
            "tools/output",
            "tools/input",
            "tools/harness",
            "tools/cli")) {
      Files.createDirectories(
          checkout.resolve(module + (module.equals("src") ? "/main" : "/src/main")));
      Files.createFile(checkout.resolve(module + "/pom.xml"));
    }
    script(
        checkout.resolve("tools/cli/target/dist/qalpha/bin/qalpha"),
        "#!/bin/sh\nprintf '[%s]' \"$@\"");
    maven("basename \"$JAVA_HOME\" >>builds; touch tools/cli/target/qalpha-cli-1.tar.gz");
    jdk(17);
  }

  private static void script(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    assertThat(Files.writeString(file, text).toFile().setExecutable(true)).isTrue();
  }

  private void maven(String commands) throws IOException {
    script(folder.resolve("jdks/17/bin/mvn"), "#!/bin/sh\n" + commands);
  }

  private void jdk(int version) throws IOException {
    Path home = folder.resolve("jdks/" + version);
    script(home.resolve("bin/java"), "");
    script(home.resolve("bin/javac"), "");
    Files.writeString(home.resolve("release"), "JAVA_VERSION=\"" + version + ".0.1\"\n");
  }

  private Run run(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(checkout.resolve("bin/qalpha").toString()));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().clear();
    builder.environment().put("PATH", folder.resolve("jdks/17/bin") + ":" + System.getenv("PATH"));
    builder.environment().put("QALPHA_JDK_PATH", folder.resolve("jdks").toString());
    Process process = builder.start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Run(process.waitFor(), out, err);
  }

  @Test
  void buildsWithTheNewerJdkOnlyWhenSourcesChange() throws Exception {
    jdk(25);
    assertThat(run("eval", "my file.npy").text()).isEqualTo("[eval][my file.npy]");
    assertThat(run("demo").err()).isEmpty();
    assertThat(checkout.resolve("builds")).hasContent("25");

    Path source = Files.createFile(checkout.resolve("codec/src/main/New.java"));
    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(run("demo").err()).contains("building tools/cli");
    assertThat(checkout.resolve("builds")).hasContent("25\n25");
  }

  @Test
  void saysWhichJdkToInstall() throws Exception {
    jdk(21);
    run("demo").assertFailed(1, "the build needs JDK 25 or newer; install");
  }

  @Test
  void runsNothingAfterAFailedBuild() throws Exception {
    jdk(25);
    maven("echo '[ERROR] no network'; exit 1");
    Run run = run("demo");
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("[ERROR] no network", "qalpha-build.log");
  }
}
