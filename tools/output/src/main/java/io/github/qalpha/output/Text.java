package io.github.qalpha.output;

import com.google.errorprone.annotations.FormatMethod;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Text that reads the same in every locale and is safe to print. */
public final class Text {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

  private Text() {}

  @FormatMethod
  public static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }

  /** Escapes what would break a line or drive the terminal, as names in users' files may. */
  public static String printable(String text) {
    return CONTROL.matcher(text).replaceAll(c -> format("\\\\u%04x", (int) c.group().charAt(0)));
  }

  /** Lines of aligned cells: two columns of text, and then numbers. */
  public static List<String> table(List<List<String>> rows) {
    StringJoiner pattern = new StringJoiner("  ");
    for (int column : IntStream.range(0, rows.getFirst().size()).toArray()) {
      int width = rows.stream().mapToInt(row -> row.get(column).length()).max().orElseThrow();
      pattern.add((column < 2 ? "%-" : "%") + width + "s");
    }
    return rows.stream()
        .map(row -> pattern.toString().formatted(row.toArray()).stripTrailing())
        .toList();
  }

  /** Rounded to a whole number, with thousands separated. */
  public static String count(double value) {
    return format("%,.0f", value);
  }
}
