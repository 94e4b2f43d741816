package io.github.qalpha.bench.peers;

import io.github.qalpha.output.Text;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.apache.lucene.util.IOSupplier;

/** Facts that took long to find, kept in a file between runs. */
final class Notes {
  private final Path file;
  private final Properties facts = new Properties();

  Notes(Path file) throws IOException {
    this.file = file;
    if (Files.exists(file)) {
      try (Reader in = Files.newBufferedReader(file)) {
        facts.load(in);
      }
    }
  }

  /** The same for the same vectors under any name, so that sets that share a base share indexes. */
  static String fingerprint(List<float[]> vectors) {
    int hash = 0;
    for (int row = 0; row < vectors.size(); row += Math.ceilDiv(vectors.size(), 1000)) {
      hash = 31 * hash + Arrays.hashCode(vectors.get(row));
    }
    return Text.format("%dx%d-%08x", vectors.size(), vectors.getFirst().length, hash);
  }

  Optional<String> get(String key) {
    return Optional.ofNullable(facts.getProperty(key));
  }

  /** Writes the file whole or not at all. */
  void put(String key, String value) throws IOException {
    facts.setProperty(key, value);
    Path partial = file.resolveSibling(file.getFileName() + ".partial");
    Files.createDirectories(file.getParent());
    try (Writer out = Files.newBufferedWriter(partial)) {
      facts.store(out, null);
    }
    Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
  }

  /** The fact that is kept under a key, or else a new one, which is then kept. */
  String keptOr(String key, IOSupplier<String> finder) throws IOException {
    if (get(key).isEmpty()) {
      put(key, finder.get());
    }
    return get(key).orElseThrow();
  }
}
