package io.github.qalpha.input;

import io.github.qalpha.input.binary.ArrayFiles;
import io.github.qalpha.input.binary.ElementType;
import io.github.qalpha.input.binary.Hdf5Rows;
import io.github.qalpha.input.binary.IndexFolder;
import io.github.qalpha.input.binary.IndexRows;
import io.github.qalpha.input.binary.NpzFile;
import io.github.qalpha.input.binary.ParquetFile;
import io.github.qalpha.input.binary.SafetensorsFile;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Rows;
import io.github.qalpha.input.text.JsonSurvey;
import io.github.qalpha.input.text.TableRows;
import io.github.qalpha.input.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.FilenameUtils;

/** The formats of input, known by their extension or by {@code --format}. */
public enum Format {
  FVECS("fvecs", "fvecs"),
  BVECS("bvecs", "bvecs"),
  FBIN("fbin", "fbin"),
  U8BIN("u8bin", "u8bin"),
  I8BIN("i8bin", "i8bin"),
  RAW("float32 values", "f32|raw|bin"),
  NPY("a NumPy array", "npy"),
  NPZ("a NumPy archive", "npz"),
  SAFETENSORS("safetensors", "safetensors"),
  HDF5("HDF5", "hdf5|h5"),
  PARQUET("Parquet", "parquet|pq"),
  JSON("JSON", "json|jsonl|ndjson"),
  TABLE("a table", "csv|tsv|tab|vec|txt"),
  INDEX("a Lucene index", "(?!)");

  final String noun;
  private final String extensions;

  Format(String noun, String extensions) {
    this.noun = noun;
    this.extensions = extensions;
  }

  public static Optional<Format> withExtension(String extension) {
    return Stream.of(values()).filter(each -> extension.matches(each.extensions)).findFirst();
  }

  /** The last extension in lower case, looking through that of gzip. */
  static String extension(Path path) {
    return FilenameUtils.getExtension(
        path.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", ""));
  }

  boolean isText() {
    return this == JSON || this == TABLE;
  }

  static Format of(Path path, Selection selection) throws IOException {
    if (Files.isDirectory(path)) {
      return INDEX;
    }
    if (!Files.isRegularFile(path)) {
      throw new InvalidInputException(
          path,
          Files.exists(path) ? "not a regular file; save the vectors to a file" : "no such file");
    }
    if (!Files.isReadable(path)) {
      throw new InvalidInputException(path, "no permission to read it");
    }
    if (Files.size(path) == 0) {
      throw new InvalidInputException(path, "the file is empty; copy or export it again");
    }
    String extension = extension(path);
    boolean saysLittle = withExtension(extension).isEmpty() || extension.matches("txt|bin");
    if (saysLittle && selection.format() != null) {
      extension = selection.format();
    }
    Format format = withExtension(extension).orElse(RAW);
    Impostors.reject(path, extension, format, selection.encoding());
    if (withExtension(extension).isEmpty()
        && (selection.dimensions() == 0 || selection.queries())) {
      throw new InvalidInputException(
          path,
          "its extension names no format; add --format with the usual one, such as parquet, npy, jsonl, csv or f32");
    }
    return format;
  }

  Rows.Opener opener(Path path, Selection selection) throws IOException {
    Choice column = selection.column();
    TextFile text = new TextFile(path, selection.encoding());
    return switch (this) {
      case FVECS -> ArrayFiles.vecs(path, ElementType.FLOAT32);
      case BVECS -> ArrayFiles.vecs(path, ElementType.UINT8);
      case FBIN -> ArrayFiles.bin(path, ElementType.FLOAT32);
      case U8BIN -> ArrayFiles.bin(path, ElementType.UINT8);
      case I8BIN -> ArrayFiles.bin(path, ElementType.INT8);
      case RAW -> ArrayFiles.raw(path, selection.dimensions());
      case NPY -> ArrayFiles.npy(path);
      case NPZ -> resources -> NpzFile.open(path, column, resources);
      case SAFETENSORS -> resources -> SafetensorsFile.open(path, column, resources);
      case HDF5 -> resources -> new Hdf5Rows(path, column, selection.queries(), resources);
      case PARQUET -> ParquetFile.opener(path, column);
      case JSON -> JsonSurvey.opener(text, column);
      case TABLE -> TableRows.opener(text, selection.separator(), column);
      case INDEX ->
          resources ->
              new IndexRows(resources.add(IndexFolder.open(path)).reader(), selection.field());
    };
  }
}
