package io.github.qalpha.cli;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.input.InvalidInputException;
import io.github.qalpha.input.RowSample;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.input.VectorFile;
import io.github.qalpha.input.VectorStore;
import io.github.qalpha.output.Json;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Templates;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "train",
    description = "Train a model once, so that segments need no training of their own.",
    footer = {
      "  qalpha train embeddings.parquet --column vector --sample 200k",
      "  qalpha train base.fvecs --options rvq,m=8,lists=1024 --output products.qalpha"
    })
final class TrainCommand extends VectorFileCommand<TrainCommand.Trained> {

  @Option(
      names = "--sample",
      paramLabel = "N|all",
      converter = SampleSize.class,
      description = "Vectors to train on. Default: ${DEFAULT-VALUE}.")
  private int sample = 100_000;

  @Option(
      names = "--options",
      paramLabel = "OPTIONS",
      description = "A Qalpha option string. Default: auto.")
  private QalphaOptions options = QalphaOptions.AUTO;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "The model to write. Default: FILE's name with .qalpha, in the current folder.")
  private @Nullable Path output;

  /** The component names are the fields of the JSON: docs/cli.md promises them. */
  record Trained(
      String file,
      long rows,
      Similarity similarity,
      boolean similarityGuessed,
      int vectors,
      @JsonUnwrapped ModelInspection written) {}

  /** Each is quoted for the language that it is pasted into. */
  private record NextSteps(Trained trained, String eval, String path, String meta) {}

  @Override
  Trained run(Progress progress) throws IOException {
    Path target = output == null ? defaultOutput() : output;
    checkOutput(target, List.of());
    VectorFile file = open(paths(), selection(), progress);
    checkFits(options, file);
    Similarity similarity = similarityOf(file);
    RowSample rows = RowSample.upTo(sample, file.rows(), seed);
    QalphaModel model;
    try (VectorStore vectors =
        VectorStore.of(file.dimensions(), store -> file.read(rows, similarity, progress, store))) {
      model = progress.during("Training", () -> train(vectors, similarity));
    }
    model.save(target);
    ModelInspection written = ModelInspection.of(target, model);
    return new Trained(
        file.name(), file.rows(), similarity, similarityIsGuessed(file), rows.size(), written);
  }

  private Path defaultOutput() {
    String name = String.valueOf(path.toAbsolutePath().normalize().getFileName());
    return Path.of(name.replaceFirst("(?i)(?<=.)\\.[^.]*(\\.gz)?$", "") + ".qalpha");
  }

  private QalphaModel train(List<float[]> vectors, Similarity similarity) throws IOException {
    try {
      return QalphaModel.train(vectors, similarity.function(), options);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(path, "cannot train " + options + ": " + e.getMessage());
    }
  }

  @Override
  String text(Trained trained) {
    Path model = Path.of(trained.written().model());
    String eval =
        Stream.of(List.of("qalpha", "eval"), paths(), inputFlags(), List.of("--model", model))
            .flatMap(List::stream)
            .map(word -> forShell(word.toString()))
            .collect(joining(" "));
    String meta = Json.quoted("model=" + model.getFileName());
    return Templates.fill(
        "train.txt", new NextSteps(trained, eval, Json.quoted(model.toString()), meta));
  }

  private static String forShell(String word) {
    return word.matches("[\\w./:=,+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
