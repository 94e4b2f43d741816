package io.github.qalpha.node;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Drives a distribution from Elastic through its own scripts. */
record ScriptLauncher(Path home, Path jdk) implements Launcher {
  @Override
  public void installPlugin(Path zip) throws IOException {
    Launcher.run(script("elasticsearch-plugin", "install", "--batch", zip.toUri().toString()));
  }

  @Override
  public ProcessBuilder server(List<String> jvmOptions) {
    ProcessBuilder server = script("elasticsearch");
    server.environment().put("ES_JAVA_OPTS", String.join(" ", jvmOptions));
    return server;
  }

  private ProcessBuilder script(String name, String... arguments) {
    ProcessBuilder script = new ProcessBuilder(home.resolve("bin").resolve(name).toString());
    script.command().addAll(List.of(arguments));
    Map<String, String> environment = script.environment();
    environment.put("ES_JAVA_HOME", jdk.toString());
    environment.put("ES_PATH_CONF", home.resolve("config").toString());
    environment.put("ES_TMPDIR", home.resolve("tmp").toString());
    return script;
  }
}
