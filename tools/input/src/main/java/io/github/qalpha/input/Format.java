package io.github.qalpha.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.qalpha.input.binary.ArrayFiles;
import io.github.qalpha.input.binary.Hdf5File;
import io.github.qalpha.input.binary.NpzFile;
import io.github.qalpha.input.binary.ParquetFile;
import io.github.qalpha.input.binary.SafetensorsFile;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Source;
import io.github.qalpha.input.text.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The formats of files, known by their extension, or else by how they start. */
enum Format {
  FVECS("", "fvecs"),
  BVECS("", "bvecs"),
  FBIN("", "fbin"),
  U8BIN("", "u8bin"),
  I8BIN("", "i8bin"),
  RAW("", "f32", "raw", "bin"),
  NPY("\u0093NUMPY", "npy"),
  NPZ("PK\3\4", "npz"),
  SAFETENSORS("", "safetensors"),
  HDF5("\u0089HDF", "hdf5", "h5"),
  PARQUET("PAR1", "parquet", "pq"),
  JSON("", "json", "jsonl", "ndjson"),
  TABLE("", "csv", "tsv", "tab", "vec"),
  TEXT("", "txt");

  private static final int START_BYTES = 256;

  private final String magic;

  @SuppressWarnings("ImmutableEnumChecker") // from List.of
  private final List<String> extensions;

  Format(String magic, String... extensions) {
    this.magic = magic;
    this.extensions = List.of(extensions);
  }

  /** The last extension in lower case, looking through that of gzip. */
  static String extension(Path path) {
    String name =
        String.valueOf(path.getFileName()).toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
  }

  static Optional<Format> byName(Path path) {
    String extension = extension(path);
    return Stream.of(values()).filter(each -> each.extensions.contains(extension)).findFirst();
  }

  boolean isText() {
    return this == JSON || this == TABLE || this == TEXT;
  }

  static Source open(Path path, Selection selection) throws IOException {
    if (!Files.isRegularFile(path)) {
      throw new Fault(
          Files.exists(path) ? "not a regular file; save the vectors to a file" : "no such file");
    }
    if (!Files.isReadable(path)) {
      throw new Fault("no permission to read it");
    }
    if (Files.size(path) == 0) {
      throw new Fault("the file is empty; copy or export it again");
    }
    return of(path).read(path, selection);
  }

  private static Format of(Path path) throws IOException {
    String start;
    try (InputStream in = Files.newInputStream(path)) {
      start = new String(in.readNBytes(START_BYTES), ISO_8859_1);
    }
    Optional<Format> named = byName(path);
    Impostors.reject(start, extension(path), named.isPresent() && !named.get().isText());
    if (named.isPresent() && named.get() != RAW && !named.get().isText()) {
      return named.get();
    }
    for (Format format : values()) {
      if (!format.magic.isEmpty() && start.startsWith(format.magic)) {
        return format;
      }
    }
    if (named.isPresent()) {
      return named.get();
    }
    if (TextFiles.isText(TextFiles.start(path))) {
      return TEXT;
    }
    Impostors.reject(start, extension(path), true);
    return RAW;
  }

  private Source read(Path path, Selection selection) throws IOException {
    return switch (this) {
      case FVECS -> ArrayFiles.fvecs(path);
      case BVECS -> ArrayFiles.bvecs(path);
      case FBIN -> ArrayFiles.fbin(path);
      case U8BIN -> ArrayFiles.u8bin(path);
      case I8BIN -> ArrayFiles.i8bin(path);
      case RAW -> ArrayFiles.raw(path, selection.dimensions());
      case NPY -> ArrayFiles.npy(path);
      case NPZ -> NpzFile.open(path, selection.column());
      case SAFETENSORS -> SafetensorsFile.open(path, selection.column());
      case HDF5 -> Hdf5File.open(path, selection.column(), selection.queries());
      case PARQUET -> ParquetFile.open(path, selection.column());
      case JSON -> TextFiles.json(path, selection.column());
      case TABLE -> TextFiles.table(path, selection.column());
      case TEXT -> TextFiles.either(path, selection.column());
    };
  }
}
