package io.github.qalpha.cli;

import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.output.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A model file. The component names are the fields of the JSON: docs/cli.md promises them. */
record ModelInspection(
    String model,
    Bytes modelBytes,
    int dimensions,
    List<Similarity> similarities,
    String method,
    double reconstructionError,
    double relativeError) {

  static ModelInspection of(Path file, QalphaModel model) throws IOException {
    return new ModelInspection(
        file.toString(),
        new Bytes(Files.size(file)),
        model.dimensions(),
        Stream.of(Similarity.values()).filter(each -> serves(model, each)).toList(),
        model.method(),
        model.reconstructionError(),
        model.relativeError());
  }

  private static boolean serves(QalphaModel model, Similarity similarity) {
    try {
      model.checkFits(model.dimensions(), similarity.function());
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  double percentError() {
    return 100 * relativeError;
  }

  boolean servesUnitVectors() {
    return similarities.contains(Similarity.COSINE);
  }
}
