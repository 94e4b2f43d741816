package io.github.qalpha.input.source;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A vector in one piece of text, as Python, NumPy, PyTorch and PostgreSQL print it. */
public final class NumberList {
  /** An optional constructor, brackets, and the start of a number. */
  private static final Pattern OPENING =
      Pattern.compile(
          "(?:[\\w.]{0,12}(?:array|tensor)\\()?[\\[({]{1,2}\\s*+(?=[-+]?(?:\\.?\\d|nan|inf)|np\\.)",
          Pattern.CASE_INSENSITIVE);

  /** What may follow the values, such as "], dtype=float32)". */
  private static final Pattern CLOSING =
      Pattern.compile("[\\])}]{1,3}(?:,\\s*+\\w+=[^\\[\\]]{1,80}\\))?");

  private static final Pattern NEXT_LIST = Pattern.compile("\\],?\\s*+\\[");

  /** NumPy 2 prints the members of a list so. */
  private static final Pattern NUMPY_SCALAR = Pattern.compile("np\\.\\w+\\(([^()]*)\\)");

  private static final String SEPARATORS = ";|,";

  private NumberList() {}

  /** Whether the text starts as a list of numbers in brackets does. It may still be damaged. */
  public static boolean isBracketed(String text) {
    return OPENING.matcher(text).lookingAt();
  }

  /** Whether the text also ends as such a list does. */
  public static boolean isClosed(String text) {
    return isBracketed(text) && closingBracket(text) < text.length();
  }

  /**
   * The length of the list, or 0 if the text is none, like "[1] Smith et al.". A list in brackets
   * may be damaged or cut off; without them, only numbers make one.
   */
  public static int length(String text) {
    Matcher opening = OPENING.matcher(text);
    if (!opening.lookingAt()) {
      List<String> members = split(text);
      return members.size() > 1 && members.stream().allMatch(Numbers::isDecimal)
          ? members.size()
          : 0;
    }
    String rest = plain(text.substring(opening.end()));
    int end = closingBracket(rest);
    String after = rest.substring(end);
    if (!after.isEmpty()
        && !CLOSING.matcher(after).matches()
        && !NEXT_LIST.matcher(after).lookingAt()) {
      return 0;
    }
    List<String> members = split(rest.substring(0, end));
    return 2 * members.stream().filter(Numbers::isDecimal).count() >= members.size()
        ? members.size()
        : 0;
  }

  /** The position of the first closing bracket, or else the text's length. */
  private static int closingBracket(String text) {
    int end = 0;
    while (end < text.length() && "])}".indexOf(text.charAt(end)) < 0) {
      end++;
    }
    return end;
  }

  public static float[] parse(String text) throws Fault {
    List<String> members = split(withoutBrackets(text.strip()));
    if (members.isEmpty()) {
      throw RowStream.missingVector();
    }
    if (members.size() > Limits.DIMENSIONS) {
      throw Limits.tooManyValues();
    }
    boolean decimalComma =
        members.stream().anyMatch(each -> Numbers.isDecimal(each, ',') && each.contains(","));
    float[] vector = new float[members.size()];
    for (int d = 0; d < vector.length; d++) {
      vector[d] = Numbers.value(members.get(d), decimalComma ? ',' : '.', d);
    }
    return vector;
  }

  private static String withoutBrackets(String text) throws Fault {
    Matcher opening = OPENING.matcher(text);
    if (!opening.lookingAt()) {
      if (List.of("None", "null", "NULL", "NaN", "nan").contains(text)) {
        throw RowStream.missingVector();
      }
      return text.startsWith("[") && text.endsWith("]")
          ? text.substring(1, text.length() - 1)
          : text;
    }
    if (text.contains("...")) {
      throw new Fault(
          "the list was printed with '...' in place of most values, which are lost; export it again after .tolist(), or as .npy or Parquet");
    }
    String rest = plain(text.substring(opening.end()));
    Matcher closing = CLOSING.matcher(rest);
    int end = closingBracket(rest);
    if (end == rest.length()) {
      throw new Fault(
          "the list has no closing bracket: the file is cut off, or a spreadsheet cut the cell at 32,767 characters; export it again");
    }
    if (!closing.region(end, rest.length()).matches()) {
      throw Fault.of(
          "%s follows the list; store one vector in each row",
          Fault.quote(rest.substring(end + 1)));
    }
    return rest.substring(0, end);
  }

  private static String plain(String members) {
    return members.contains("np.") ? NUMPY_SCALAR.matcher(members).replaceAll("$1") : members;
  }

  /** Stops one member after the limit. */
  private static List<String> split(String text) {
    int separator = SEPARATORS.chars().filter(c -> text.indexOf(c) >= 0).findFirst().orElse(' ');
    List<String> members = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= text.length() && members.size() <= Limits.DIMENSIONS; i++) {
      boolean last = i == text.length();
      if (last || (separator == ' ' ? text.charAt(i) <= ' ' : text.charAt(i) == separator)) {
        String member = text.substring(start, i).strip();
        if (!member.isEmpty() || (separator != ' ' && !last)) {
          members.add(member);
        }
        start = i + 1;
      }
    }
    return members;
  }
}
