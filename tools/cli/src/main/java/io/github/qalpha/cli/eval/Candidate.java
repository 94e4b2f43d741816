package io.github.qalpha.cli.eval;

import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.output.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.jspecify.annotations.Nullable;

/**
 * A way to use Qalpha that {@code eval} tries.
 *
 * @param modelFile the trained model that codes every segment, if any
 */
public record Candidate(
    QalphaOptions options, @Nullable Path modelFile, Supplier<KnnVectorsFormat> formats) {

  /** What Qalpha aims at unless it is told otherwise. */
  static final double DEFAULT_RECALL = QalphaOptions.AUTO.recall();

  public static final Candidate DEFAULT = of(QalphaOptions.AUTO);

  public static Candidate of(QalphaOptions options) {
    return new Candidate(options, null, () -> QalphaVectorsFormat.of(options));
  }

  public static Candidate of(QalphaModel model, Path file) {
    return new Candidate(QalphaOptions.AUTO, file, () -> QalphaVectorsFormat.of(model));
  }

  /** The default, then one choice each for faster searches, shorter codes and the least memory. */
  public static List<QalphaOptions> usualOptions(int dimensions) {
    return List.of(
        QalphaOptions.AUTO,
        QalphaOptions.AUTO.withCopies(2),
        QalphaOptions.AUTO.withBytes(Math.max(2, (int) Math.sqrt(dimensions))),
        QalphaOptions.of(QalphaOptions.Method.RVQ));
  }

  /** The text that selects it in a mapping. */
  public String name() {
    return modelFile == null ? options.toString() : "model=" + modelFile.getFileName();
  }

  /** Whether its options say how to search, which leaves nothing to sweep. */
  boolean fixesSearch() {
    return Stream.of("recall", "probes", "t", "rescore")
        .anyMatch(key -> options.get(key).isPresent());
  }

  /** The same, but aiming at a recall. */
  String nameAimingAt(double recall) {
    return modelFile == null ? options.withRecall(recall).toString() : name() + ",recall=" + recall;
  }

  /** The Java expression for one of its names. */
  String java(String name) {
    if (modelFile == null) {
      return "QalphaVectorsFormat.of(" + Json.quoted(name) + ")";
    }
    String model = "QalphaModel.load(Path.of(" + Json.quoted(modelFile.toString()) + "))";
    String searchKeys = name.substring(name().length()).replaceFirst(",", "");
    return "QalphaVectorsFormat.of("
        + (searchKeys.isEmpty() ? model : model + ", " + Json.quoted(searchKeys))
        + ")";
  }
}
