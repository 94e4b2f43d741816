package io.github.qalpha.node;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.Closeable;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;

/**
 * Kills a node and deletes its folder when closed or when this JVM ends. It is a shell that waits
 * for a pipe from this JVM to close, because a killed JVM runs no shutdown hook.
 */
final class Reaper implements Closeable {
  private static final String SCRIPT =
      """
      trap '' HUP INT TERM
      pid=
      while read -r line; do pid=$line; done
      if [ -n "$pid" ]; then kill -9 "$pid"; sleep 2; fi
      rm -rf "$1"
      """;

  private final Process shell;

  Reaper(Path folder) throws IOException {
    shell =
        new ProcessBuilder("sh", "-c", SCRIPT, "reaper", folder.toString())
            .redirectOutput(Redirect.DISCARD)
            .redirectError(Redirect.DISCARD)
            .start();
  }

  void watch(Process node) throws IOException {
    send(node.pid() + "\n");
  }

  /** Forgets a node that has ended, since another process may get its id. */
  void forget() throws IOException {
    send("\n");
  }

  private void send(String line) throws IOException {
    shell.getOutputStream().write(line.getBytes(US_ASCII));
    shell.getOutputStream().flush();
  }

  @Override
  public void close() throws IOException {
    shell.getOutputStream().close();
    shell.onExit().join();
  }
}
