package io.github.qalpha.elasticsearch.mapping;

import io.github.qalpha.codec.QalphaModel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.elasticsearch.common.hash.MessageDigests;

/** The pre-trained models in a node's {@code config/qalpha}, each read again when it changes. */
public final class ModelStore {
  /** A model, with a digest that tells it from another that had the same file name. */
  record Entry(QalphaModel model, String digest, FileTime modified, long size) {}

  /** A fault of this node's files, not of the options that name them. */
  static final class UnavailableException extends Exception {
    private static final long serialVersionUID = 1;

    private UnavailableException(String message) {
      super(message);
    }
  }

  private static final int DIGEST_BYTES = 8;

  private final Path configFolder;
  private final String nodeName;
  private final Map<String, Entry> entries = new HashMap<>();

  public ModelStore(Path configFolder, String nodeName) {
    this.configFolder = configFolder;
    this.nodeName = nodeName;
  }

  /**
   * Returns the model in the named file.
   *
   * @throws UnavailableException if the file is missing or is not a model
   */
  synchronized Entry get(String name) throws UnavailableException {
    // An entry goes back in only once its file has proved to be there.
    Entry entry = entries.remove(name);
    try {
      Path file = configFolder.resolve("qalpha").resolve(name).toRealPath();
      if (!file.startsWith(configFolder.toRealPath())) {
        throw new IOException("it links to a file outside the config folder");
      }
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      if (entry == null
          || !entry.modified().equals(attributes.lastModifiedTime())
          || entry.size() != attributes.size()) {
        entry = read(file, attributes);
      }
      entries.put(name, entry);
      return entry;
    } catch (NoSuchFileException e) {
      throw unusable(name, "there is no such file");
    } catch (IOException | RuntimeException e) {
      // Elasticsearch's own guard on files throws unchecked exceptions.
      throw unusable(name, e.toString());
    }
  }

  private static Entry read(Path file, BasicFileAttributes attributes) throws IOException {
    MessageDigest digest = MessageDigests.sha256();
    try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
      QalphaModel model = QalphaModel.read(in);
      String hex = HexFormat.of().formatHex(digest.digest(), 0, DIGEST_BYTES);
      return new Entry(model, hex, attributes.lastModifiedTime(), attributes.size());
    }
  }

  private UnavailableException unusable(String name, String cause) {
    return new UnavailableException(
        "node [%s] cannot load config/qalpha/%s (%s); copy the model there on every node"
            .formatted(nodeName, name, cause));
  }
}
