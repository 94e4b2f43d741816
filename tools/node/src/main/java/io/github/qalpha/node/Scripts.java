package io.github.qalpha.node;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The scripts in a distribution's {@code bin} folder. */
record Scripts(Path home, Path jdk) {
  /** Runs a tool to its end, and returns what it printed. */
  List<String> run(String tool, String... arguments) throws IOException {
    ProcessBuilder script = command(tool, arguments);
    Process process = script.redirectErrorStream(true).start();
    process.getOutputStream().close();
    List<String> output = process.inputReader().lines().toList();
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(
          String.join(" ", script.command()) + " failed:\n" + String.join("\n", output));
    }
    return output;
  }

  ProcessBuilder command(String name, String... arguments) {
    ProcessBuilder script = new ProcessBuilder(home.resolve("bin").resolve(name).toString());
    script.command().addAll(List.of(arguments));
    Map<String, String> environment = script.environment();
    environment.remove("JAVA_HOME");
    environment.put("ES_JAVA_HOME", jdk.toString());
    environment.put("ES_PATH_CONF", home.resolve("config").toString());
    environment.put("ES_TMPDIR", home.resolve("tmp").toString());
    // The tools end before the optimizing compiler would pay. The server does not get this option.
    environment.put("CLI_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    return script;
  }
}
