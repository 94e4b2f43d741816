package io.github.qalpha.input;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.text.TextFiles;
import java.util.List;
import java.util.regex.Pattern;

/** Files that people take for vectors, each with the way to the real ones. */
final class Impostors {
  /** A pattern for the first bytes, read as Latin-1, and one for the extension. */
  private record Impostor(Pattern start, Pattern extension, String causeAndFix) {
    static Impostor starting(String start, String causeAndFix) {
      return new Impostor(Pattern.compile(start), Pattern.compile(".*"), causeAndFix);
    }

    static Impostor named(String extension, String causeAndFix) {
      return new Impostor(Pattern.compile(""), Pattern.compile(extension), causeAndFix);
    }
  }

  private static final List<Impostor> KNOWN =
      List.of(
          Impostor.starting(
              "version https://git-lfs",
              "it is a Git LFS pointer, not the data; install Git LFS and run 'git lfs pull' in its repository"),
          Impostor.starting(
              "(?i)\\s*<(!doctype html|html)",
              "it is a web page, not the data; download the raw file"),
          Impostor.starting(
              Pattern.quote(ModelFile.START),
              "it is a model, not vectors; use 'qalpha inspect MODEL' or 'qalpha eval FILE --model MODEL'"),
          Impostor.starting(
              "\\x28\\xb5\\x2f\\xfd|BZh[1-9]1AY|\\xfd7zXZ|7z\\xbc\\xaf",
              "it is compressed, and not with gzip; unpack it first"),
          Impostor.starting(
              "ARROW1", "it is an Arrow file; write it as Parquet, with df.to_parquet(...)"),
          new Impostor(
              Pattern.compile("\\d+ \\d+\\n"),
              Pattern.compile("bin"),
              "it is in word2vec's binary format; write it as text, with save_word2vec_format(..., binary=False)"),
          Impostor.named(
              "arrow|feather", "it is an Arrow file; write it as Parquet, with to_parquet(...)"),
          Impostor.named(
              "pkl|pickle|joblib|pt|pth",
              "it is a Python pickle, which only Python can read; load it there, and write the vectors with numpy.save"),
          Impostor.named("xlsx?|ods", "it is a spreadsheet; save it as CSV"),
          Impostor.named(
              "zip|tar|tgz", "it is an archive; unpack it, and name its files or folder"),
          Impostor.named("ivecs|ibin", "it holds the ids of neighbours; name the file of vectors"));

  private Impostors() {}

  static void reject(String start, String extension, boolean expectsBinary) throws Fault {
    for (Impostor each : KNOWN) {
      if (each.start().matcher(start).lookingAt()
          && each.extension().matcher(extension).matches()) {
        throw new Fault(each.causeAndFix());
      }
    }
    if (expectsBinary && TextFiles.isGzipped(start)) {
      throw new Fault("only text can be read while it is gzipped; unpack it with gunzip");
    }
  }
}
