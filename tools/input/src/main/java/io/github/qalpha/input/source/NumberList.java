package io.github.qalpha.input.source;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A vector in one piece of text, as Python, NumPy, PyTorch and PostgreSQL print it. */
public final class NumberList {
  /** An optional constructor and brackets; then the members, and whatever follows them. */
  private static final Pattern BRACKETED =
      Pattern.compile(
          "(?s)(?:[\\w.]{0,12}(?:array|tensor)\\()?[\\[({]{1,2}\\s*+(?=[-+]?(?:\\.?\\d|nan|inf))([^\\])}]*+)(.*)",
          Pattern.CASE_INSENSITIVE);

  /** What may follow the members, such as "], dtype=float32)". */
  private static final Pattern CLOSING =
      Pattern.compile("[\\])}]{1,3}(?:,\\s*+\\w+=[^\\[\\]]{1,80}\\))?");

  /** NumPy 2 prints the members of a list so. */
  private static final Pattern NUMPY_SCALAR =
      Pattern.compile("np\\.(?:float|u?int)\\d+\\(([^()]*)\\)");

  private NumberList() {}

  /** Whether the text starts as a list of numbers in brackets does. It may still be damaged. */
  public static boolean isBracketed(String text) {
    return matcher(text).matches();
  }

  /**
   * The length of the list, or 0 if the text is none, like "[1] Smith et al.". A list in brackets
   * may be damaged or cut off; without them, only numbers make one.
   */
  public static int length(String text) {
    Matcher list = matcher(text);
    boolean bracketed = list.matches();
    List<String> members = split(bracketed ? list.group(1) : text);
    long numbers = members.stream().filter(Numbers::isDecimal).count();
    boolean isList =
        bracketed
            ? 2 * numbers >= members.size()
                && (list.group(2).matches("(?s)|\\],?\\s*+\\[.*")
                    || CLOSING.matcher(list.group(2)).matches())
            : numbers > 1 && numbers == members.size();
    return isList ? members.size() : 0;
  }

  public static float[] parse(String text) throws Fault {
    List<String> members = split(withoutBrackets(text.strip()));
    char mark = members.stream().anyMatch(each -> each.contains(",")) ? ',' : '.';
    float[] vector = new float[members.size()];
    for (int d = 0; d < vector.length; d++) {
      vector[d] = Numbers.value(members.get(d), mark, d);
    }
    return vector;
  }

  private static String withoutBrackets(String text) throws Fault {
    Matcher list = matcher(text);
    if (!list.matches()) {
      return text;
    }
    if (text.contains("...")) {
      throw new Fault(
          "the list was printed with '...' in place of most values, which are lost; export it again after .tolist(), or as .npy or Parquet");
    }
    if (list.group(2).isEmpty()) {
      throw new Fault(
          "the list has no closing bracket: the file is cut off, or a spreadsheet cut the cell at 32,767 characters; export it again");
    }
    if (!CLOSING.matcher(list.group(2)).matches()) {
      throw Fault.of(
          "%s follows the list; store one vector in each row",
          Fault.quote(list.group(2).substring(1)));
    }
    return list.group(1);
  }

  private static Matcher matcher(String text) {
    return BRACKETED.matcher(
        text.contains("np.") ? NUMPY_SCALAR.matcher(text).replaceAll("$1") : text);
  }

  /** Never empty. A separator may follow the last member. */
  private static List<String> split(String text) {
    String separator =
        Stream.of(";", "|", ",")
            .filter(text::contains)
            .findFirst()
            .map(found -> "\\" + found)
            .orElse("\\s+");
    String members = text.strip();
    return Stream.of(
            (members.endsWith(",") ? members.substring(0, members.length() - 1) : members)
                .split(separator, -1))
        .map(String::strip)
        .toList();
  }
}
