package io.github.qalpha.input.text;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.source.Resources;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The first records of a table: its titles and header, and what each column holds. */
final class TableHead {
  private static final int RECORDS = 100;
  private static final int CHARACTERS = 1_000_000;

  /** So many values in a row do not count up by chance. */
  private static final int SURELY_NAMES = 8;

  /** The first or last value of a list, left with its bracket or quote by the wrong separator. */
  private static final Pattern FRAGMENT =
      Pattern.compile("(?s).*[\\[({\"]\\s*+-?\\d[-+\\d.eE]*+|-?\\d[-+\\d.eE]*+[\\])}\"].*");

  /** Also numbers in a form that is refused, which must not count against the right separator. */
  private static final Pattern NUMBER_LIKE = Pattern.compile("[-+\\d.,eE()\\u2212\\u00a0\\u202f]+");

  enum Kind {
    EMPTY,
    TEXT,
    NUMBER,
    LIST
  }

  /** By the majority of the records of the usual width, so that a damaged cell changes nothing. */
  final List<Kind> kinds;

  /** The records of the usual width below the header. */
  final List<List<String>> data;

  /** One for each column, or none. */
  List<String> names = List.of();

  /** How many records come before the data. */
  int aboveData;

  /** What fastText's first line says, or 0. */
  int declaredDimensions;

  /** What ended the head early. Reading the rows meets it again. */
  @Nullable Fault fault;

  final char separator;
  private final List<List<String>> records = new ArrayList<>();

  TableHead(TextFile file, char separator) throws IOException {
    this.separator = separator;
    // The usual width is that of the records with the most digits, so that titles do not count.
    Map<Integer, Long> digits = new TreeMap<>(Map.of(0, 0L));
    try (Resources resources = new Resources()) {
      Records reader = new Records(file.open(resources), separator);
      long characters = 0;
      // Three records let the data outvote a header, however long they are.
      while (records.size() < (characters < CHARACTERS ? RECORDS : 3)) {
        List<String> record = reader.next();
        if (record.isEmpty()) {
          break;
        }
        records.add(record);
        String text = String.join(" ", record);
        characters += text.length();
        digits.merge(record.size(), digits(text), Long::sum);
      }
    } catch (Fault e) {
      fault = e;
    }
    int width = Collections.max(digits.entrySet(), Map.Entry.comparingByValue()).getKey();
    List<List<String>> usual = records.stream().filter(each -> each.size() == width).toList();
    kinds = IntStream.range(0, width).mapToObj(column -> usualKind(usual, column)).toList();
    findHeader();
    data = records.stream().skip(aboveData).filter(each -> each.size() == width).toList();
  }

  int width() {
    return kinds.size();
  }

  /** How many digits this separator puts in numbers and lists. */
  double fit() {
    long placed = 0;
    for (List<String> record : records) {
      for (int column = 0; column < width() && record.size() == width(); column++) {
        String cell = record.get(column);
        boolean belongs =
            kinds.get(column) == Kind.NUMBER
                ? NUMBER_LIKE.matcher(cell).matches()
                : kinds.get(column) == Kind.LIST && kind(cell) == Kind.LIST;
        placed += belongs ? digits(cell) : 0;
      }
    }
    if (IntStream.range(0, width()).anyMatch(this::holdsFragments)) {
      return placed / 4.0;
    }
    // To a wrong separator, any line of numbers is one cell with a list.
    return width() == 1 ? placed / 2.0 : placed;
  }

  boolean holdsFragments(int column) {
    return column >= 0
        && column < width()
        && kinds.get(column) != Kind.NUMBER
        && !data.isEmpty()
        && data.stream().allMatch(record -> FRAGMENT.matcher(record.get(column)).matches());
  }

  private static long digits(String text) {
    return text.chars().filter(Character::isDigit).count();
  }

  /** With either decimal mark; NaN if it is no number. */
  static double value(String cell) {
    return Numbers.isDecimal(cell) ? Numbers.parse(cell) : Double.NaN;
  }

  private static Kind kind(String cell) {
    if (Numbers.isDecimal(cell)) {
      return Kind.NUMBER;
    }
    if (Numbers.isMissing(cell)) {
      return Kind.EMPTY;
    }
    return NumberList.length(cell) > 1 ? Kind.LIST : Kind.TEXT;
  }

  private static Kind usualKind(List<List<String>> usual, int column) {
    List<Kind> found = usual.stream().map(record -> kind(record.get(column))).toList();
    int filled = found.size() - Collections.frequency(found, Kind.EMPTY);
    int numbers = Collections.frequency(found, Kind.NUMBER);
    int lists = Collections.frequency(found, Kind.LIST);
    // One cell may be the column's name.
    if (Math.max(numbers, lists) < Math.max(1, filled / 2)) {
      return filled == 0 ? Kind.EMPTY : Kind.TEXT;
    }
    return lists > numbers ? Kind.LIST : Kind.NUMBER;
  }

  private void findHeader() {
    for (List<String> record : records) {
      List<String> aligned = aligned(record);
      boolean fits = aligned.size() == width();
      if (aboveData == 0 && isCounts(record)) {
        declaredDimensions = Integer.parseInt(record.get(1));
      } else if (fits && isColumnNumbers(aligned)) {
        // A spreadsheet formats those names as it does the values.
        names =
            aligned.stream()
                .map(name -> Numbers.isDecimal(name) ? String.valueOf((int) value(name)) : name)
                .toList();
      } else if (isData(record)) {
        return;
      } else if (fits && isHeader(aligned)) {
        names = aligned;
      }
      aboveData++;
      if (declaredDimensions > 0 || !names.isEmpty()) {
        return;
      }
    }
  }

  /** A title, or a row of group names, leaves the columns of values unnamed. */
  private boolean isHeader(List<String> record) {
    IntPredicate named = column -> kind(record.get(column)) != Kind.EMPTY;
    return mostValues(named)
        && valueColumns().filter(column -> kinds.get(column) == Kind.LIST).allMatch(named);
  }

  /** Whether it is fastText's line of rows and dimensions. */
  private boolean isCounts(List<String> record) {
    return width() > 2
        && String.join(" ", record).matches("\\d{1,9} (" + width() + "|" + (width() - 1) + ")");
  }

  /** Mends the header of numpy.savetxt, of R, and of rows that end in a separator. */
  private List<String> aligned(List<String> record) {
    List<String> cells = new ArrayList<>(record);
    cells.set(0, cells.getFirst().replaceFirst("^#\\s*", ""));
    if (cells.size() == width() + 1 && (cells.getLast().isEmpty() || cells.getFirst().isEmpty())) {
      cells.remove(cells.getLast().isEmpty() ? width() : 0);
    } else if (cells.size() == width() - 1 && cells.size() > 1) {
      cells.add(kinds.getLast() == Kind.EMPTY ? cells.size() : 0, "");
    }
    return cells;
  }

  /** Whether the record is 0, 1, 2 and so on, as pandas names the columns of an array. */
  private boolean isColumnNumbers(List<String> record) {
    List<String> numbers = record.stream().filter(Numbers::isDecimal).toList();
    List<Double> values = numbers.stream().map(TableHead::value).toList();
    int first = values.contains(0.0) ? 0 : 1;
    List<Double> counting =
        IntStream.range(first, first + values.size()).asDoubleStream().boxed().toList();
    if (values.size() < 2 || !(values.equals(counting) || values.equals(counting.reversed()))) {
      return false;
    }
    return values.size() >= SURELY_NAMES
        || valueColumns().anyMatch(column -> kind(record.get(column)) != Kind.NUMBER)
        || (first == 0 && !hasDecimalMark(numbers) && hasDecimalMark(records.getLast()));
  }

  private static boolean hasDecimalMark(List<String> record) {
    return record.stream().anyMatch(cell -> Numbers.isDecimal(cell) && cell.matches(".*[.,].*"));
  }

  /** Also true of a damaged row, which must be reported and not skipped as a title. */
  private boolean isData(List<String> record) {
    if (record.size() != width()) {
      return 2 * record.stream().filter(Numbers::isDecimal).count() > record.size()
          || (kinds.contains(Kind.LIST)
              && record.stream().anyMatch(cell -> kind(cell) == Kind.LIST));
    }
    return mostValues(
        column ->
            kind(record.get(column)) == kinds.get(column)
                || NumberList.isBracketed(record.get(column)));
  }

  /** Whether it holds for at least half of the columns with numbers or lists. */
  private boolean mostValues(IntPredicate test) {
    return 2 * valueColumns().filter(test).count() >= Math.max(1, valueColumns().count());
  }

  private IntStream valueColumns() {
    return IntStream.range(0, width())
        .filter(column -> kinds.get(column) == Kind.NUMBER || kinds.get(column) == Kind.LIST);
  }
}
