package io.github.qalpha.output;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;
import java.util.regex.Pattern;

/** Text that reads the same in every locale and is safe to print. */
public final class Text {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");
  private static final String[] UNITS = {"kB", "MB", "GB", "TB"};

  private Text() {}

  @FormatMethod
  public static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }

  /** Escapes what would break a line or drive the terminal, as names in users' files may. */
  public static String printable(String text) {
    return CONTROL.matcher(text).replaceAll(c -> format("\\\\u%04x", (int) c.group().charAt(0)));
  }

  /** Rounded to a whole number, with thousands separated. */
  public static String count(double value) {
    return format("%,.0f", value);
  }

  public static String bytes(long bytes) {
    if (bytes < 1000) {
      return bytes + " B";
    }
    int unit = Math.min((int) Math.log10((double) bytes) / 3, UNITS.length);
    return format("%.1f %s", bytes / Math.pow(1000, unit), UNITS[unit - 1]);
  }
}
