package io.github.qalpha.cli;

import static io.github.qalpha.output.Text.bytes;
import static io.github.qalpha.output.Text.format;
import static java.util.stream.Collectors.joining;

import io.github.qalpha.input.InvalidInputException;
import io.github.qalpha.input.ModelFile;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.input.binary.IndexFolder;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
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
      if (!ModelFile.isModel(path)) {
        throw new InvalidInputException(
            path,
            "not a folder and not a model; name the index's folder, or a file that train wrote");
      }
      return ModelInspection.of(path);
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
  void print(Record result, PrintWriter out) {
    if (result instanceof ModelInspection model) {
      printModel(model, out);
    } else {
      printIndex((Inspection) result, out);
    }
  }

  private static void printModel(ModelInspection model, PrintWriter out) {
    out.println(
        format(
            "Model %s (%s), for vectors of %d dimensions",
            Text.printable(model.model()), bytes(model.modelBytes()), model.dimensions()));
    out.println(
        "Similarity: "
            + model.similarities().stream().map(String::valueOf).collect(joining(", "))
            + (model.similarities().contains(Similarity.COSINE)
                ? " (the last two of unit vectors)"
                : ""));
    out.println("Method: " + model.method());
    out.println(ModelInspection.describeError(model.reconstructionError(), model.relativeError()));
  }

  private static void printIndex(Inspection inspection, PrintWriter out) {
    if (inspection.segments().isEmpty()) {
      out.println("The index has no segments.");
    }
    for (Inspection.Segment segment : inspection.segments()) {
      out.println(
          format(
              "Segment %s: %,d documents, %,d of them deleted%s",
              segment.name(),
              segment.documents(),
              segment.deletedDocuments(),
              segment.fields().isEmpty() ? ", no vectors" : ""));
      segment.fields().forEach(field -> printField(field, out));
    }
  }

  private static void printField(Inspection.Field field, PrintWriter out) {
    out.println(
        format(
            "  Field %s: %,d vectors of %d dimensions, %s",
            Text.printable(field.name()), field.vectors(), field.dimensions(), field.format()));
    Inspection.Codes codes = field.qalpha();
    if (codes == null) {
      return;
    }
    out.println(format("    method  %s (from options %s)", codes.method(), codes.options()));
    if (!codes.trained()) {
      out.println("    sizes   raw vectors " + bytes(codes.rawBytes()));
      return;
    }
    out.println(
        format(
            "    sizes   codes %s (%.1f B per vector), dictionaries %s, raw vectors %s",
            bytes(codes.codeBytes()),
            (double) codes.codeBytes() / field.vectors(),
            bytes(codes.dictionaryBytes()),
            bytes(codes.rawBytes())));
    out.println(
        format(
            "    lists   %,d, of %,d to %,d vectors; imbalance %s (1 is even)",
            codes.lists(),
            codes.smallestList(),
            codes.largestList(),
            figure(codes.listImbalance())));
    out.println(
        format(
            "    error   mean squared %s, or %s of the variance; calibrated recall %s",
            figure(codes.reconstructionError()),
            figure(codes.relativeError()),
            figure(codes.calibratedRecall())));
    if (codes.searchedExactly()) {
      out.println(
          "    search  exact, since the codes cannot reach the recall target on these vectors");
    }
  }

  private static String figure(@Nullable Double value) {
    return value == null ? "unknown" : format("%.3g", value);
  }
}
