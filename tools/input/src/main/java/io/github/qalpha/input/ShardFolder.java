package io.github.qalpha.input;

import io.github.qalpha.input.binary.IndexFolder;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the shards in a folder and its subfolders, among the other files that tools put there. */
final class ShardFolder {
  private static final Pattern NUMBER = Pattern.compile("\\d{1,18}");
  private static final Pattern QUERIES = Pattern.compile("(?i)(?<![a-z])quer(y|ies)");

  private ShardFolder() {}

  /** A file or an index stands for itself. */
  static List<Path> expand(Path path) throws IOException {
    try {
      return Files.isDirectory(path) && !IndexFolder.isIndex(path) ? shards(path) : List.of(path);
    } catch (AccessDeniedException e) {
      throw new InvalidInputException(Path.of(e.getFile()), "no permission to read it");
    } catch (Fault fault) {
      throw new InvalidInputException(path, fault);
    }
  }

  /** In the order of their names, with numbers by value: part-2 comes before part-10. */
  private static List<Path> shards(Path folder) throws IOException {
    List<Path> shards = new ArrayList<>();
    collect(folder, List.of(), shards);
    if (shards.isEmpty()) {
      throw new Fault(
          "the folder holds neither a Lucene index nor files with a known extension; name the files of vectors");
    }
    // Text beside binary files describes them.
    if (!shards.stream().allMatch(ShardFolder::isText)) {
      shards.removeIf(ShardFolder::isText);
    }
    shards.sort(
        Comparator.comparing(ShardFolder::sortKey).thenComparing(Comparator.naturalOrder()));
    Path first = folder.relativize(shards.getFirst());
    for (Path other : shards.stream().map(folder::relativize).toList()) {
      if (!Format.extension(other).equals(Format.extension(first))
          || QUERIES.matcher(other.toString()).find() != QUERIES.matcher(first.toString()).find()) {
        throw Fault.of(
            "%s and %s do not look like shards of one set; name the files to read", first, other);
      }
    }
    return shards;
  }

  /** Follows links unless they lead back up, and leaves out names like .git and _SUCCESS. */
  private static void collect(Path folder, List<Path> above, List<Path> found) throws IOException {
    if (above.size() == Limits.NESTING) {
      throw Fault.of(
          "its folders nest deeper than the limit of %d; name the files to read", Limits.NESTING);
    }
    List<Path> chain = Stream.concat(above.stream(), Stream.of(folder.toRealPath())).toList();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, "[!._]*")) {
      for (Path entry : entries) {
        if (!Files.isDirectory(entry)) {
          Format.withExtension(Format.extension(entry)).ifPresent(known -> found.add(entry));
        } else if (!chain.contains(entry.toRealPath())) {
          collect(entry, chain, found);
        }
      }
    }
  }

  private static boolean isText(Path file) {
    return Format.withExtension(Format.extension(file)).orElseThrow().isText();
  }

  private static String sortKey(Path file) {
    return NUMBER
        .matcher(file.toString())
        .replaceAll(n -> "0".repeat(18 - n.group().length()) + n.group());
  }
}
