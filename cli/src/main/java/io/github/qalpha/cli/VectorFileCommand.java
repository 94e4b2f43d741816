package io.github.qalpha.cli;

import io.github.qalpha.cli.input.Similarity;
import io.github.qalpha.cli.input.VectorFile;
import io.github.qalpha.core.QalphaOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** The arguments and checks of commands that sample a file of vectors and may write a file. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
abstract class VectorFileCommand<R extends Record> extends Subcommand<R> {
  @Parameters(
      paramLabel = "FILE",
      description = "Vectors, one per row: .fvecs, .bvecs, .npy, or ann-benchmarks .hdf5.")
  Path path;

  @Option(
      names = "--similarity",
      paramLabel = "NAME",
      description =
          "${COMPLETION-CANDIDATES}. Default: what an HDF5 file names; else cosine for unit vectors; else euclidean.")
  private @Nullable Similarity similarity;

  @Option(names = "--seed", paramLabel = "N", description = "Picks the sampled rows. Default: 0.")
  long seed;

  @Option(names = "--force", description = "Replace the output file if it exists.")
  private boolean force;

  final Similarity similarityOf(VectorFile file) throws IOException {
    return similarity == null ? file.likelySimilarity() : similarity;
  }

  final void checkFits(QalphaOptions options, VectorFile file) {
    try {
      options.checkDimensions(file.dimensions());
    } catch (IllegalArgumentException e) {
      throw wrongArguments("--options " + options + ": " + e.getMessage());
    }
  }

  /** Refuses an output now, rather than after minutes of work. */
  final void checkOutput(Path output, List<Path> inputs) throws IOException {
    if (Files.exists(output)) {
      for (Path input : inputs) {
        if (Files.exists(input) && Files.isSameFile(output, input)) {
          throw wrongArguments(output + " is an input; write to another file");
        }
      }
      if (!Files.isRegularFile(output)) {
        throw wrongArguments(output + " is not a regular file; name a file to write");
      }
      if (!force) {
        throw wrongArguments(output + " exists; add --force to replace it");
      }
    }
    Path folder = output.toAbsolutePath().resolveSibling(".");
    if (!Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw wrongArguments(output + " is not in an existing folder that you can write to");
    }
  }

  /** A number of rows, or {@code all}. */
  static final class SampleSize implements ITypeConverter<Integer> {
    /** As many as one segment holds, with room to add the held-out queries in an int. */
    private static final int ALL = 2_000_000_000;

    @Override
    public Integer convert(String value) {
      if (value.equals("all")) {
        return ALL;
      }
      if (!value.matches("[1-9][0-9]{0,8}")) {
        throw new TypeConversionException(
            "'" + value + "' is neither 'all' nor a number from 1 to 999999999");
      }
      return Integer.valueOf(value);
    }
  }
}
