package io.github.qalpha.cli;

import static io.github.qalpha.cli.console.Text.bytes;
import static io.github.qalpha.cli.console.Text.format;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.console.Text;
import io.github.qalpha.cli.input.InvalidInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexNotFoundException;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.NoLockFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description = "Show how each segment of a Lucene index stores its vectors. Changes nothing.",
    footer = {"  qalpha inspect my-index", "  qalpha inspect my-index --json"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class InspectCommand extends Subcommand<Inspection> {
  @Parameters(paramLabel = "DIR", description = "The folder that holds the segments_N file.")
  private Path folder;

  @Override
  Inspection run(Progress progress) throws IOException {
    // FSDirectory would create a folder that is missing.
    if (!Files.isDirectory(folder)) {
      throw new InvalidInputException(
          folder,
          Files.exists(folder) ? "not a folder; name the index's folder" : "no such folder");
    }
    try (Directory directory = FSDirectory.open(folder, NoLockFactory.INSTANCE);
        DirectoryReader index = DirectoryReader.open(directory)) {
      return Inspection.of(folder.toString(), index);
    } catch (IndexNotFoundException e) {
      throw new InvalidInputException(
          folder, "no Lucene index here; name the folder that holds the segments_N file");
    } catch (AccessDeniedException e) {
      throw new InvalidInputException(folder, "no permission to read " + e.getFile());
    } catch (IOException e) {
      throw new InvalidInputException(folder, "the index is unreadable: " + e.getMessage());
    } catch (IllegalArgumentException e) {
      // How Lucene reports a codec or format that it cannot look up by name.
      throw new InvalidInputException(
          folder,
          "the index needs a codec that qalpha lacks (for an Elasticsearch shard, ask the node instead): "
              + e.getMessage());
    }
  }

  @Override
  void print(Inspection inspection, PrintWriter out) {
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
  }

  private static String figure(@Nullable Double value) {
    return value == null ? "unknown" : format("%.3g", value);
  }
}
