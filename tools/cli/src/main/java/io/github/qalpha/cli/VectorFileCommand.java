package io.github.qalpha.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.input.Format;
import io.github.qalpha.input.Selection;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.input.VectorFile;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** The arguments and checks of commands that sample a file of vectors and may write a file. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
abstract class VectorFileCommand<R extends Record> extends Subcommand<R> {
  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description =
          "Vectors, one per row: Parquet, JSON, CSV, GloVe, NumPy, safetensors, HDF5, .fvecs, .fbin and the like; a folder of them; or a Lucene index.")
  Path path;

  @Parameters(index = "1..*", paramLabel = "MORE", description = "More files of the same set.")
  private List<Path> morePaths = new ArrayList<>();

  @Option(
      names = "--column",
      paramLabel = "NAME",
      description =
          "The column, key or array that holds the vectors, or a table's columns as FIRST:LAST. Default: the only one that fits.")
  private @Nullable String column;

  @Option(
      names = "--field",
      paramLabel = "NAME",
      description = "The vector field of a Lucene index. Default: the only one.")
  private @Nullable String field;

  @Option(names = "--dims", paramLabel = "N", description = "The dimensions of raw float32 values.")
  private @Nullable Integer dimensions;

  @Option(
      names = "--format",
      paramLabel = "EXT",
      description =
          "The usual extension, such as parquet or jsonl, of files that have none, .txt or .bin.")
  private @Nullable String format;

  @Option(
      names = "--separator",
      paramLabel = "CHAR",
      description =
          "What separates a table's cells; ' ' for spaces and tabs. Default: the one that yields the most numbers.")
  private @Nullable Character separator;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "That of text without a byte-order mark, such as UTF-16LE. Default: UTF-8.")
  private Charset encoding = UTF_8;

  @Option(
      names = "--similarity",
      paramLabel = "NAME",
      description =
          "${COMPLETION-CANDIDATES}. Default: what an index or HDF5 file names; else cosine for unit vectors; else euclidean.")
  private @Nullable Similarity similarity;

  @Option(names = "--seed", paramLabel = "N", description = "Picks the sampled rows. Default: 0.")
  long seed;

  @Option(names = "--force", description = "Replace the output file if it exists.")
  private boolean force;

  final VectorFile open(List<Path> paths, Selection selection, Progress progress)
      throws IOException {
    VectorFile file = VectorFile.open(paths, selection, progress);
    if (file.leftOut() > 0) {
      note(
          Text.format(
              "%s: left out %,d of %,d rows, which have no vector",
              file.name(), file.leftOut(), file.leftOut() + file.rows()));
    }
    return file;
  }

  final List<Path> paths() {
    return Stream.concat(Stream.of(path), morePaths.stream()).toList();
  }

  /** The flags that say how to read the input, as they were given. */
  final List<String> inputFlags() {
    return spec.commandLine().getParseResult().matchedOptions().stream()
        .filter(
            flag ->
                flag.longestName()
                    .matches("--(column|field|dims|format|separator|encoding|similarity)"))
        .flatMap(flag -> Stream.of(flag.longestName(), flag.originalStringValues().getLast()))
        .toList();
  }

  final Selection selection() {
    checkRange("--dims", dimensions, Limits.DIMENSIONS);
    if (format != null && Format.withExtension(format).isEmpty()) {
      throw wrongArguments(
          "--format takes an extension such as parquet, npy, jsonl, csv or f32, not '"
              + format
              + "'");
    }
    return Selection.of(
        column, field, dimensions == null ? 0 : dimensions, format, separator, encoding);
  }

  final boolean similarityIsGuessed(VectorFile file) {
    return similarity == null && !file.namesSimilarity();
  }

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
      for (Path input : Stream.concat(paths().stream(), inputs.stream()).toList()) {
        if (Files.exists(input) && isPartOf(input, output)) {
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

  /** In a folder that is read, only a model or a report is surely not one of the inputs. */
  private static boolean isPartOf(Path input, Path output) throws IOException {
    if (!Files.isDirectory(input)) {
      return Files.isSameFile(output, input);
    }
    Path folder = output.toAbsolutePath().resolveSibling(".").toRealPath();
    return folder.startsWith(input.toRealPath())
        && !output.toString().matches(".*\\.(qalpha|html)");
  }

  /** A number of rows, such as 20000, 20,000, 20k or 1.5M; or {@code all}. */
  static final class SampleSize implements ITypeConverter<Integer> {
    /** As many as one segment holds, with room to add the held-out queries in an int. */
    private static final int ALL = 2_000_000_000;

    private static final int MAX = 999_999_999;

    /** A point needs a suffix, since 20.000 is twenty in one country and not in the next. */
    private static final Pattern NUMBER =
        Pattern.compile("\\d{1,9}|\\d{1,3}([,_]\\d{3}){1,2}|\\d{1,9}(\\.\\d{1,6})?(k|m|e\\d)");

    @Override
    public Integer convert(String value) {
      String text = value.toLowerCase(Locale.ROOT);
      if (text.equals("all")) {
        return ALL;
      }
      double rows =
          NUMBER.matcher(text).matches()
              ? Double.parseDouble(
                  text.replaceAll("[,_]", "").replace("k", "e3").replace("m", "e6"))
              : 0;
      if (rows < 1 || rows > MAX || rows % 1 != 0) {
        throw new TypeConversionException(
            "'"
                + value
                + "' is neither 'all' nor a number from 1 to "
                + MAX
                + ", such as 20000 or 20k");
      }
      return (int) rows;
    }
  }
}
