package io.github.qalpha.input.source;

import com.google.errorprone.annotations.FormatMethod;
import io.github.qalpha.output.Text;
import java.io.IOException;

/** What is wrong with an input, and how to fix it. Callers add the row and the file's name. */
public final class Fault extends IOException {
  private static final long serialVersionUID = 1;
  private static final int MAX_QUOTED = 40;
  private static final int MAX_REASON = 160;

  public Fault(String causeAndFix) {
    super(causeAndFix);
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

  /** A library's refusal. */
  public static Fault unreadable(String format, Throwable refusal) {
    return of("not readable as %s (%s); copy or export the file again", format, reason(refusal));
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }

  public Fault at(long row) {
    return of("row %d: %s", row, getMessage());
  }

  /** Rows are vectors, counted from 0; lines count from 1, as in an editor. */
  public Fault at(long row, long line) {
    return of("row %d (line %d): %s", row, line, getMessage());
  }

  /** Quotes what a file holds, which may be of any length. */
  public static String quote(String text) {
    return "'" + shorten(text, MAX_QUOTED) + "'";
  }

  private static String reason(Throwable refusal) {
    String message = refusal.getMessage();
    return message == null ? refusal.getClass().getSimpleName() : shorten(message, MAX_REASON);
  }

  private static String shorten(String text, int length) {
    return text.length() <= length ? text : text.substring(0, length) + "...";
  }
}
