package io.github.qalpha.cli;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.console.Text;
import io.github.qalpha.cli.input.InvalidInputException;
import io.github.qalpha.cli.input.RowSample;
import io.github.qalpha.cli.input.Similarity;
import io.github.qalpha.cli.input.VectorFile;
import io.github.qalpha.cli.input.VectorStore;
import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.core.QalphaOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "train",
    description = "Train a model once, so that segments need no training of their own.",
    footer = {
      "  qalpha train embeddings.npy",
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
      int dimensions,
      Similarity similarity,
      int vectors,
      String model,
      long modelBytes,
      String method,
      double reconstructionError) {}

  @Override
  Trained run(Progress progress) throws IOException {
    try (VectorFile file = VectorFile.open(path)) {
      Path target = output == null ? defaultOutput() : output;
      checkOutput(target, List.of(path));
      checkFits(options, file);
      Similarity similarity = similarityOf(file);
      RowSample rows = RowSample.upTo(sample, file.rows(), seed);
      QalphaModel model;
      try (VectorStore vectors =
          VectorStore.of(
              file.dimensions(), store -> file.read(rows, similarity, progress, store))) {
        model = progress.during("Training", () -> train(vectors, similarity));
      }
      model.save(target);
      return new Trained(
          path.toString(),
          file.rows(),
          file.dimensions(),
          similarity,
          rows.size(),
          target.toString(),
          Files.size(target),
          model.method(),
          model.reconstructionError());
    }
  }

  private Path defaultOutput() {
    String name = String.valueOf(path.getFileName());
    return Path.of(name.substring(0, name.lastIndexOf('.')) + ".qalpha");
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
    out.println("Method: " + trained.method());
    out.println(Text.format("Mean squared error: %.4g", trained.reconstructionError()));
    out.println(
        Text.format(
            "Wrote %s (%s).", Text.printable(trained.model()), Text.bytes(trained.modelBytes())));
  }
}
