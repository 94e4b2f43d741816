package io.github.qalpha.input;

import io.github.qalpha.codec.QalphaModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.index.IndexFormatTooNewException;

/** Loads what {@code qalpha train} wrote, or says in one line why not. */
public final class ModelFile {
  private ModelFile() {}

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
