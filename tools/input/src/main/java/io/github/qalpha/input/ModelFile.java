package io.github.qalpha.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.qalpha.codec.QalphaModel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.index.IndexFormatTooNewException;

/** Loads what {@code qalpha train} wrote, or says in one line why not. */
public final class ModelFile {
  /** Lucene's magic number, the length of the name, and the name. */
  static final String START = "?\u00d7l\u0017\u000bQalphaModel";

  private ModelFile() {}

  /** Whether the file starts as a model does. It may still be damaged. */
  public static boolean isModel(Path path) throws IOException {
    if (!Files.isRegularFile(path)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(path)) {
      return new String(in.readNBytes(START.length()), ISO_8859_1).equals(START);
    }
  }

  public static QalphaModel load(Path path) throws InvalidInputException {
    if (!Files.isRegularFile(path) || !Files.isReadable(path)) {
      throw new InvalidInputException(
          path, Files.exists(path) ? "not a file that you can read; name a model" : "no such file");
    }
    try {
      return QalphaModel.load(path);
    } catch (IndexFormatTooNewException e) {
      throw new InvalidInputException(path, "a newer qalpha wrote this model; use that version");
    } catch (IOException e) {
      throw new InvalidInputException(
          path, "not a Qalpha model, or a damaged one; write one with 'qalpha train'");
    }
  }
}
