package io.github.qalpha.node;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The user that runs a node: the current one, unless that is root, which Elasticsearch refuses. */
enum Account {
  CURRENT,
  NOBODY;

  private static final int NOBODY_ID = 65534;

  /** Takes a file that this process has just created, and therefore owns. */
  static Account choose(Path ownFile) throws IOException {
    return Files.getAttribute(ownFile, "unix:uid").equals(0) ? NOBODY : CURRENT;
  }

  /** The command, made to run as this user. */
  List<String> command(List<String> command) {
    if (this == CURRENT) {
      return command;
    }
    Stream<String> prefix =
        Stream.of("setpriv", "--reuid=" + NOBODY_ID, "--regid=" + NOBODY_ID, "--clear-groups");
    return Stream.concat(prefix, command.stream()).toList();
  }

  /** Makes this user the owner of a folder and of all in it. */
  void takeOver(Path folder) throws IOException {
    if (this == CURRENT) {
      return;
    }
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.toList()) {
        Files.setAttribute(path, "unix:uid", NOBODY_ID, NOFOLLOW_LINKS);
      }
    }
  }

  boolean canExecute(Path file) throws IOException {
    try {
      Process test = new ProcessBuilder(command(List.of("test", "-x", file.toString()))).start();
      return test.onExit().join().exitValue() == 0;
    } catch (IOException e) {
      throw new IOException(
          "Elasticsearch refuses to run as root, and setpriv could not be started to change user."
              + " Install util-linux, or run as another user.",
          e);
    }
  }
}
