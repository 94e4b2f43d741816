package io.github.qalpha.cli;

import static java.util.stream.Collectors.joining;

import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.input.InvalidInputException;
import io.github.qalpha.input.RowSample;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.input.VectorFile;
import io.github.qalpha.input.VectorStore;
import io.github.qalpha.output.Json;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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

  private boolean guessed;

  /** The component names are the fields of the JSON: docs/cli.md promises them. */
  record Trained(
      String file,
      long rows,
      int dimensions,
      Similarity similarity,
      int vectors,
      String model,
      long modelBytes,
      String method,
      double reconstructionError,
      double relativeError) {}

  @Override
  Trained run(Progress progress) throws IOException {
    Path target = output == null ? defaultOutput() : output;
    checkOutput(target, List.of());
    VectorFile file = open(paths(), selection(), progress);
    checkFits(options, file);
    Similarity similarity = similarityOf(file);
    guessed = similarityIsGuessed(file);
    RowSample rows = RowSample.upTo(sample, file.rows(), seed);
    QalphaModel model;
    try (VectorStore vectors =
        VectorStore.of(file.dimensions(), store -> file.read(rows, similarity, progress, store))) {
      model = progress.during("Training", () -> train(vectors, similarity));
    }
    model.save(target);
    return new Trained(
        file.name(),
        file.rows(),
        file.dimensions(),
        similarity,
        rows.size(),
        target.toString(),
        Files.size(target),
        model.method(),
        model.reconstructionError(),
        model.relativeError());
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
  void print(Trained trained, PrintWriter out) {
    out.println(
        Text.format(
            "Trained on %,d of %,d vectors of %d dimensions, %s similarity.",
            trained.vectors(), trained.rows(), trained.dimensions(), trained.similarity()));
    if (guessed) {
      out.println(
          "That similarity is a guess from the vectors' lengths; set --similarity to your field's.");
    }
    out.println("Method: " + trained.method());
    out.println(
        ModelInspection.describeError(trained.reconstructionError(), trained.relativeError()));
    out.println(
        Text.format(
            "Wrote %s (%s).", Text.printable(trained.model()), Text.bytes(trained.modelBytes())));
    printNextSteps(Path.of(trained.model()), out);
  }

  private void printNextSteps(Path model, PrintWriter out) {
    List<String> eval = new ArrayList<>(List.of("qalpha", "eval"));
    paths().forEach(each -> eval.add(each.toString()));
    eval.addAll(inputFlags());
    eval.addAll(List.of("--model", model.toString()));
    out.print(
        """

        The error does not tell the recall. Measure that:
          %s
        In Lucene:
          QalphaVectorsFormat.of(QalphaModel.load(Path.of(%s)))
        In Elasticsearch, copy it to config/qalpha/ on every node, and give the field:
          "meta": {"qalpha": %s}
        """
            .formatted(
                Text.printable(eval.stream().map(TrainCommand::forShell).collect(joining(" "))),
                Json.quoted(model.toString()),
                Json.quoted("model=" + model.getFileName())));
  }

  private static String forShell(String word) {
    return word.matches("[\\w./:=,+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
