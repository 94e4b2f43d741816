package io.github.qalpha.input.text;

import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Source;
import io.github.qalpha.input.source.StreamedSource;
import java.io.IOException;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Opens text: a look at its start finds the vectors, and a first pass counts and checks them. */
public final class TextFiles {
  private static final int START_CHARACTERS = 1024;
  private static final Pattern JSON_START =
      Pattern.compile("\\s*+(\\{\\s*+[\"'][^\\n]*?[\"']\\s*+:|\\[\\s*+[\\[{])");

  private TextFiles() {}

  /** The first characters, unpacked and decoded. */
  public static String start(Path path) throws IOException {
    CharBuffer start = CharBuffer.allocate(START_CHARACTERS);
    try (TextReader text = new TextReader(path)) {
      while (start.hasRemaining() && text.read(start) >= 0) {
        // Reads until the buffer is full or the text ends.
      }
    }
    return start.flip().toString();
  }

  /** Takes a file's first bytes, read as Latin-1. */
  public static boolean isGzipped(String firstBytes) {
    return firstBytes.startsWith("\u001f\u008b\b");
  }

  /** Whether a start is that of text, and not of binary values. */
  public static boolean isText(String start) {
    long controls = start.chars().filter(c -> c < ' ' && !Character.isWhitespace(c)).count();
    // Scraped text has a stray one; among the bytes of floats, about one in ten is.
    return controls <= 1 + start.length() / 50;
  }

  public static Source json(Path path, Choice choice) throws IOException {
    JsonPath vectors = JsonSurvey.find(path, choice);
    return StreamedSource.counting(rows -> JsonRows.read(path, vectors, rows));
  }

  public static Source table(Path path, Choice choice) throws IOException {
    if (!isText(start(path))) {
      throw new Fault("it is not text; give it its format's extension, or export it as CSV again");
    }
    Table table = Table.find(path, choice);
    return StreamedSource.counting(rows -> table.read(path, rows));
  }

  /** For a name that does not tell. */
  public static Source either(Path path, Choice choice) throws IOException {
    return JSON_START.matcher(start(path)).lookingAt() ? json(path, choice) : table(path, choice);
  }
}
