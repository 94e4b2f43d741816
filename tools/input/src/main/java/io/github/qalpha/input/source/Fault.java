package io.github.qalpha.input.source;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.google.errorprone.annotations.FormatMethod;
import io.github.qalpha.output.Text;
import java.io.EOFException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What is wrong with an input, and how to fix it. Callers add the row and the file's name. */
public final class Fault extends IOException {
  private static final long serialVersionUID = 1;
  private static final int MAX_QUOTED = 40;
  private static final int MAX_REASON = 160;

  public Fault(String causeAndFix) {
    this(causeAndFix, null);
  }

  private Fault(String causeAndFix, @Nullable Throwable refusal) {
    super(causeAndFix, refusal);
  }

  @FormatMethod
  public static Fault of(String pattern, Object... arguments) {
    return new Fault(Text.format(pattern, arguments));
  }

  public static Fault truncated() {
    return new Fault("the file ends before this row does; copy or export it again");
  }

  public static Fault noVectors() {
    return new Fault("it holds no vectors; check the export that wrote it");
  }

  /** The fault that a library wrapped, or else one in the words of the innermost cause. */
  public static Fault unreadable(String format, Throwable refusal) {
    if (refusal instanceof Fault fault) {
      return fault;
    }
    if (refusal.getCause() != null) {
      return unreadable(format, refusal.getCause());
    }
    String reason =
        refusal instanceof JsonProcessingException json
            ? json.getOriginalMessage()
            : refusal.getMessage();
    if (refusal instanceof EOFException || refusal instanceof JsonEOFException) {
      reason = "it ends too soon";
    }
    return new Fault(
        "not readable as %s (%s); repair the file, or copy or export it again"
            .formatted(
                format,
                shorten(reason == null ? refusal.getClass().getSimpleName() : reason, MAX_REASON)),
        refusal);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }

  public Fault at(long row) {
    return at(row, 0);
  }

  /** Rows are vectors, counted from 0. Lines count from 1, as in an editor; 0 is none. */
  public Fault at(long row, long line) {
    return new Fault(
        "row " + row + (line > 0 ? " (line " + line + "): " : ": ") + getMessage(), getCause());
  }

  /** Quotes what a file holds, which may be of any length. */
  public static String quote(String text) {
    return "'" + shorten(text, MAX_QUOTED) + "'";
  }

  private static String shorten(String text, int length) {
    return text.length() <= length ? text : text.substring(0, length) + "...";
  }
}
