package io.github.qalpha.cli;

import io.github.qalpha.input.InvalidInputException;
import io.github.qalpha.input.ModelFile;
import io.github.qalpha.input.binary.IndexFolder;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Templates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description =
        "Show how each segment of a Lucene index stores its vectors, or what a model holds. Changes nothing.",
    footer = {"  qalpha inspect my-index --json", "  qalpha inspect products.qalpha"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class InspectCommand extends Subcommand<Record> {
  @Parameters(
      paramLabel = "DIR|MODEL",
      description = "The folder that holds the segments_N file, or a file that train wrote.")
  private Path path;

  @Override
  Record run(Progress progress) throws IOException {
    if (!Files.exists(path)) {
      throw new InvalidInputException(path, "no such folder or file");
    }
    if (!Files.isDirectory(path)) {
      return ModelInspection.of(path, ModelFile.load(path));
    }
    try (IndexFolder index = IndexFolder.open(path)) {
      return Inspection.of(path.toString(), index.reader());
    } catch (Fault fault) {
      throw new InvalidInputException(path, fault);
    } catch (IOException e) {
      throw new InvalidInputException(path, IndexFolder.explain(e));
    }
  }

  @Override
  String text(Record result) {
    return Templates.fill(result instanceof Inspection ? "index.txt" : "model.txt", result);
  }
}
