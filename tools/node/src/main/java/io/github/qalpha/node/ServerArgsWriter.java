package io.github.qalpha.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.elasticsearch.bootstrap.ServerArgs;
import org.elasticsearch.common.io.stream.OutputStreamStreamOutput;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.common.logging.LogConfigurator;
import org.elasticsearch.common.settings.KeyStoreWrapper;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.env.Environment;
import org.elasticsearch.node.InternalSettingsPreparer;

/**
 * Writes the start-up message that the server reads from its standard input. Runs in a JVM of its
 * own, so that no user of this library needs Elasticsearch on the class path.
 */
final class ServerArgsWriter {
  private ServerArgsWriter() {}

  /** Takes the node's home folder and the file to write. */
  public static void main(String[] args) throws IOException {
    LogConfigurator.configureWithoutConfig(Settings.EMPTY);
    Path config = Path.of(args[0], "config");
    Settings home = Settings.builder().put("path.home", args[0]).build();
    Environment environment =
        InternalSettingsPreparer.prepareEnvironment(home, Map.of(), config, () -> "node");
    boolean outliveStandardInput = true;
    try (KeyStoreWrapper secrets = KeyStoreWrapper.create();
        StreamOutput out = new OutputStreamStreamOutput(Files.newOutputStream(Path.of(args[1])))) {
      new ServerArgs(
              outliveStandardInput,
              false,
              null,
              secrets,
              environment.settings(),
              config,
              environment.logsDir())
          .writeTo(out);
    }
  }
}
