package io.github.qalpha.input.source;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Set;
import java.util.regex.Pattern;

/** Numbers in text. */
public final class Numbers {
  /** Stricter than Java's parsers, which also take "1f", "2d" and hexadecimal. */
  private static final Pattern DECIMAL =
      Pattern.compile("[-+\\u2212]?+(?:\\d++[.,]?+\\d*+|[.,]\\d++)(?:[eE][-+]?+\\d++)?+");

  private static final Set<String> MISSING =
      Set.of("", "[]", "null", "NULL", "None", "NaN", "nan", "NA", "<NA>", "\\N");

  private Numbers() {}

  /** Whether it is a decimal number with either mark. */
  public static boolean isDecimal(String text) {
    return DECIMAL.matcher(text).matches();
  }

  /** Whether it is how pandas, R or a database writes that there is no value. */
  public static boolean isMissing(String text) {
    return MISSING.contains(text);
  }

  /** Read as a double and then rounded, as the same number in a binary file is. */
  public static float value(String text, char decimalMark, int column) throws Fault {
    if (!isDecimal(text) || text.indexOf(decimalMark == '.' ? ',' : '.') >= 0) {
      throw notANumber(column, text.isEmpty() ? "empty" : Fault.quote(text), decimalMark);
    }
    return (float) parse(text);
  }

  /** Of a decimal number, which may have a typographic minus. */
  public static double parse(String decimal) {
    return NumberInput.parseDouble(decimal.replace(',', '.').replace('\u2212', '-'), true);
  }

  public static Fault notANumber(int column, String found, char decimalMark) {
    return Fault.of(
        "column %d is %s, not a number like -1234%c5; remove or repair the row",
        column, found, decimalMark);
  }
}
