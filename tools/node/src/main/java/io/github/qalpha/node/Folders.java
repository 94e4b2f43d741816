package io.github.qalpha.node;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Operations on whole folders. */
final class Folders {
  private Folders() {}

  static void copy(Path from, Path to, String... skipped) throws IOException {
    Path source = from.toRealPath();
    for (Path path : contents(source)) {
      Path relative = source.relativize(path);
      if (Stream.of(skipped).noneMatch(relative::startsWith)) {
        Path target = to.resolve(relative.toString());
        if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
          Files.createDirectories(target);
        } else {
          Files.copy(path, target, COPY_ATTRIBUTES, NOFOLLOW_LINKS);
        }
      }
    }
  }

  /** The folder and all in it, parents first. */
  private static List<Path> contents(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths.toList();
    }
  }
}
