package io.github.qalpha.input;

import static java.nio.file.FileVisitOption.FOLLOW_LINKS;

import io.github.qalpha.input.binary.IndexFolder;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the shards in a folder and its subfolders, among the other files that tools put there. */
final class ShardFolder extends SimpleFileVisitor<Path> {
  private static final Pattern NUMBER = Pattern.compile("\\d{1,18}");
  private static final Pattern QUERIES = Pattern.compile("(?i)(?<![a-z])quer(y|ies)");

  private final Path folder;
  private final List<Path> found = new ArrayList<>();

  private ShardFolder(Path folder) {
    this.folder = folder;
  }

  /** A file or an index stands for itself. */
  static List<Path> expand(Path path) throws IOException {
    try {
      return Files.isDirectory(path) && !IndexFolder.isIndex(path) ? shards(path) : List.of(path);
    } catch (AccessDeniedException e) {
      throw new InvalidInputException(path, "no permission to read it");
    } catch (Fault fault) {
      throw new InvalidInputException(path, fault);
    }
  }

  /** In the order of their names, with numbers by value: part-2 comes before part-10. */
  private static List<Path> shards(Path folder) throws IOException {
    ShardFolder walk = new ShardFolder(folder);
    Files.walkFileTree(folder, Set.of(FOLLOW_LINKS), Limits.NESTING, walk);
    // Text beside binary files describes them.
    List<Path> binary = walk.found.stream().filter(file -> !isText(file)).toList();
    List<Path> shards = new ArrayList<>(binary.isEmpty() ? walk.found : binary);
    shards.sort(
        Comparator.comparing(ShardFolder::sortKey).thenComparing(Comparator.naturalOrder()));
    walk.checkAlike(shards);
    return shards;
  }

  private void checkAlike(List<Path> shards) throws Fault {
    if (shards.isEmpty()) {
      throw new Fault(
          "the folder holds neither a Lucene index nor files with a known extension; name the files of vectors");
    }
    Path first = shards.getFirst();
    for (Path other : shards) {
      if (!Format.extension(other).equals(Format.extension(first))
          || holdsQueries(other) != holdsQueries(first)) {
        throw Fault.of(
            "%s and %s do not look like shards of one set; name the files to read",
            folder.relativize(first), folder.relativize(other));
      }
    }
  }

  private boolean holdsQueries(Path file) {
    return QUERIES.matcher(folder.relativize(file).toString()).find();
  }

  private static boolean isText(Path file) {
    return Format.withExtension(Format.extension(file)).orElseThrow().isText();
  }

  private static String sortKey(Path file) {
    return NUMBER
        .matcher(file.toString())
        .replaceAll(n -> "0".repeat(18 - n.group().length()) + n.group());
  }

  /** Such as .git, .cache, _SUCCESS and _delta_log. */
  private boolean isHidden(Path path) {
    return !path.equals(folder) && String.valueOf(path.getFileName()).matches("(?s)[._].*");
  }

  @Override
  public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
    return isHidden(directory) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws Fault {
    // The walk passes a folder as a file when it may go no deeper.
    if (attributes.isDirectory() && !isHidden(file)) {
      throw Fault.of(
          "its folders nest deeper than the limit of %d; name the files to read", Limits.NESTING);
    }
    if (!isHidden(file) && Format.withExtension(Format.extension(file)).isPresent()) {
      found.add(file);
    }
    return FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFileFailed(Path file, IOException e) throws IOException {
    if (e instanceof FileSystemLoopException || isHidden(file)) {
      return FileVisitResult.CONTINUE;
    }
    throw Fault.of("cannot read %s; check its permissions, or name the files to read", file);
  }
}
