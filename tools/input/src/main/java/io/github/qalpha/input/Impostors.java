package io.github.qalpha.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.qalpha.input.text.TextFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Files that are not what their name says, or not vectors at all, each with the way out. */
final class Impostors {
  private static final int START_BYTES = 256;

  /** Patterns for the extension and for the first bytes, read as Latin-1. */
  private record Impostor(String extension, String start, String causeAndFix) {}

  private static final String TEXT = "jsonl?|ndjson|csv|tsv|tab|vec|txt";

  private static final List<Impostor> KNOWN =
      List.of(
          new Impostor(
              ".*",
              "version https://git-lfs",
              "it is a Git LFS pointer, not the data; install Git LFS and run 'git lfs pull' in its repository"),
          new Impostor(
              ".*",
              "(?i)\\s*<(!doctype html|html)",
              "it is a web page, not the data; download the raw file"),
          new Impostor(
              ".*",
              "(?s).{5}QalphaModel",
              "it is a model, not vectors; use 'qalpha inspect MODEL' or 'qalpha eval FILE --model MODEL'"),
          new Impostor(
              ".*",
              "\\x28\\xb5\\x2f\\xfd|BZh[1-9]1AY|\\xfd7zXZ|7z\\xbc\\xaf",
              "it is compressed, and not with gzip; unpack it first"),
          new Impostor(
              "arrow|feather",
              "",
              "it is an Arrow file; write it as Parquet, with to_parquet(...)"),
          new Impostor(
              "pkl|pickle|joblib|pt|pth",
              "",
              "it is a Python pickle, which only Python can read; load it there, and write the vectors with numpy.save"),
          new Impostor("xlsx?|ods", "", "it is a spreadsheet; save it as CSV"),
          new Impostor(
              "zip|tar|tgz", "", "it is an archive; unpack it, and name its files or folder"),
          new Impostor(
              "ivecs|ibin", "", "it holds the ids of neighbours; name the file of vectors"),
          new Impostor(
              "bin",
              "\\d+ \\d+\\n",
              "it is in word2vec's binary format; write it as text, with save_word2vec_format(..., binary=False)"),
          new Impostor(
              "(?!np[yz]|parquet|pq|hdf5|h5).*",
              "\\x93NUMPY|PK\\x03\\x04|PAR1|\\x89HDF",
              "it is a NumPy, Parquet or HDF5 file; give it its extension, or name that with --format"),
          new Impostor(
              ".*",
              "\\x1f\\x8b\\x08",
              "only text can be read while it is gzipped; name it like a.csv.gz, or a.gz with --format, or unpack it with gunzip"),
          new Impostor(
              TEXT,
              "[^\\x00]\\x00[^\\x00]\\x00|\\x00[^\\x00]\\x00[^\\x00]",
              "it is not UTF-8, and has no byte-order mark; add --encoding UTF-16LE or UTF-16BE"),
          new Impostor(
              "txt",
              "\\s*+(\\{\\s*+[\"'][^\\n]*?[\"']\\s*+:|\\[\\s*+[\\[{])",
              "it is JSON, not a table; add --format json"));

  private Impostors() {}

  static void reject(Path path, String extension, Format format, Charset encoding)
      throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      String start = new String(in.readNBytes(START_BYTES), ISO_8859_1);
      boolean packedText =
          start.startsWith("\u001f\u008b") && new TextFile(path, encoding).isGzipped();
      if (format.isText() && (packedText || !encoding.equals(UTF_8))) {
        return;
      }
      for (Impostor each : KNOWN) {
        if (extension.matches(each.extension())
            && Pattern.compile(each.start()).matcher(start).lookingAt()) {
          throw new InvalidInputException(path, each.causeAndFix());
        }
      }
    }
  }
}
