package io.github.qalpha.bench.peers;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.util.IOSupplier;

/** Facts that took long to find, kept between runs in a file each. */
record Notes(Path folder) {
  /** The same for the same vectors under any name, so that sets that share a base share indexes. */
  static String fingerprint(List<float[]> vectors) {
    int hash = 0;
    for (int row = 0; row < vectors.size(); row += Math.ceilDiv(vectors.size(), 1000)) {
      hash = 31 * hash + Arrays.hashCode(vectors.get(row));
    }
    return Text.format("%dx%d-%08x", vectors.size(), vectors.getFirst().length, hash);
  }

  Path file(String key) {
    return folder.resolve(key.replaceAll("[^\\w.=]+", "-"));
  }

  /** The kept fact, or else a new one. If another process is finding it, this waits for that. */
  String keptOr(String key, IOSupplier<String> finder) throws IOException {
    Files.createDirectories(folder);
    Path file = file(key);
    try (FileChannel lock = FileChannel.open(Path.of(file + ".lock"), CREATE, WRITE)) {
      lock.lock();
      if (!Files.exists(file)) {
        Path partial = Files.writeString(Path.of(file + ".partial"), finder.get());
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
      }
    }
    return Files.readString(file);
  }
}
