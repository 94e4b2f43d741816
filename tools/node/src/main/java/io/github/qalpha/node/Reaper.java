package io.github.qalpha.node;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;

import java.io.Closeable;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Kills a node and deletes its folder when closed or when this JVM ends. It is a shell that waits
 * for a pipe from this JVM to close, because a killed JVM runs no shutdown hook.
 */
final class Reaper implements Closeable {
  private static final String SCRIPT =
      """
      trap '' HUP INT TERM
      pids=
      while read -r line; do pids=$line; done
      if [ -n "$pids" ]; then kill -9 $pids; sleep 2; fi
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

  /** Watches a launcher and the processes that it has now. */
  void watch(ProcessHandle launcher) throws IOException {
    send(
        Stream.concat(launcher.descendants(), Stream.of(launcher))
            .map(process -> Long.toString(process.pid()))
            .collect(joining(" ", "", "\n")));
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
