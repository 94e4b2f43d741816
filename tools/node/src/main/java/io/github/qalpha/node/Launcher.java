package io.github.qalpha.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** How a kind of distribution installs a plugin and starts its server. */
sealed interface Launcher permits ScriptLauncher, DirectLauncher {
  static Launcher of(Path home, Path jdk) {
    return Files.exists(home.resolve("bin/elasticsearch"))
        ? new ScriptLauncher(home, jdk)
        : new DirectLauncher(home, jdk);
  }

  void installPlugin(Path zip) throws IOException;

  /** The server's command, environment and standard input. */
  ProcessBuilder server(List<String> jvmOptions) throws IOException;

  /** Runs a tool to its end. */
  static void run(ProcessBuilder tool) throws IOException {
    Process process = tool.redirectErrorStream(true).start();
    List<String> output = process.inputReader().lines().toList();
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(
          String.join(" ", tool.command()) + " failed:\n" + String.join("\n", output));
    }
  }
}
