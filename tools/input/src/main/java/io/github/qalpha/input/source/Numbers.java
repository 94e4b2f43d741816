package io.github.qalpha.input.source;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Numbers in text. Each is read as a double and then rounded, so that it gives the float that the
 * same number in a binary file gives.
 */
public final class Numbers {
  private static final int MAX_LENGTH = 400;

  private Numbers() {}

  /** The value of a plain decimal number, or of a word for NaN or infinity; else null. */
  public static @Nullable Double parse(String text, char decimalMark) {
    if (!isDecimal(text, decimalMark)) {
      return switch (text.length() > MAX_LENGTH ? "" : text.toLowerCase(Locale.ROOT)) {
        case "nan", "-nan" -> Double.NaN;
        case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
        case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
        default -> null;
      };
    }
    return NumberInput.parseDouble(text.replace(decimalMark, '.'), true);
  }

  /** The value at one position of a vector. */
  public static float value(String text, char decimalMark, int column) throws Fault {
    Double value = parse(text, decimalMark);
    if (value == null) {
      throw notANumber(column, text.isEmpty() ? "empty" : Fault.quote(text), decimalMark);
    }
    return value.floatValue();
  }

  public static Fault notANumber(int column, String found, char decimalMark) {
    return Fault.of(
        "column %d is %s, not a number like -1234%c5; remove or repair the row",
        column, found, decimalMark);
  }

  /** Stricter than Java's parsers, which also take "1f", "2d" and hexadecimal. */
  public static boolean isDecimal(String text, char decimalMark) {
    int start = afterSign(text, 0);
    int end = afterDigits(text, start);
    int digits = end - start;
    if (end < text.length() && text.charAt(end) == decimalMark) {
      start = end + 1;
      end = afterDigits(text, start);
      digits += end - start;
    }
    if (digits == 0 || text.length() > MAX_LENGTH) {
      return false;
    }
    if (end < text.length() && Character.toLowerCase(text.charAt(end)) == 'e') {
      start = afterSign(text, end + 1);
      end = afterDigits(text, start);
      return end > start && end == text.length();
    }
    return end == text.length();
  }

  /** Whether it is a decimal number with either mark. */
  public static boolean isDecimal(String text) {
    return isDecimal(text, '.') || isDecimal(text, ',');
  }

  private static int afterSign(String text, int at) {
    return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
  }

  private static int afterDigits(String text, int at) {
    while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    return at;
  }
}
