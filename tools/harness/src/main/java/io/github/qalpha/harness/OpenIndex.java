package io.github.qalpha.harness;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A contender's index, ready to be searched by one caller at a time. */
public interface OpenIndex extends Closeable {
  /** The settings to try, as ladders: lists along which recall and cost both rise. */
  List<List<Setting>> ladders(Task task);

  int segments();

  /** The files of the vector format: raw vectors, codes, dictionaries and graphs. */
  List<Path> files() throws IOException;

  /** Those files that are read only to rescore, and so need not stay in memory. */
  List<Path> rescoringFiles() throws IOException;

  /** Forgets what searches have taught it, such as that prefetching is needless. */
  void reopen() throws IOException;

  default long diskBytes() throws IOException {
    return bytes(files());
  }

  /** The bytes that searches need in memory. */
  default long ramBytes() throws IOException {
    return searchBytes();
  }

  /** The bytes of all files but those for rescoring. */
  default long searchBytes() throws IOException {
    return diskBytes() - bytes(rescoringFiles());
  }

  private static long bytes(List<Path> files) throws IOException {
    long bytes = 0;
    for (Path file : files) {
      bytes += Files.size(file);
    }
    return bytes;
  }
}
