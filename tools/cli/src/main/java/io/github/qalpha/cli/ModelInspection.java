package io.github.qalpha.cli;

import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.input.ModelFile;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A model file. The component names are the fields of the JSON: docs/cli.md promises them. */
record ModelInspection(
    String model,
    long modelBytes,
    int dimensions,
    List<Similarity> similarities,
    String method,
    double reconstructionError,
    double relativeError) {

  static ModelInspection of(Path file) throws IOException {
    QalphaModel model = ModelFile.load(file);
    return new ModelInspection(
        file.toString(),
        Files.size(file),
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

  /** The error with its scale, since the number alone depends on how long the vectors are. */
  static String describeError(double meanSquared, double relative) {
    return Text.format(
        "Mean squared error: %.4g, or %.1f%% of the vectors' variance (0%% is exact; 100%% is no better than their mean)",
        meanSquared, 100 * relative);
  }
}
