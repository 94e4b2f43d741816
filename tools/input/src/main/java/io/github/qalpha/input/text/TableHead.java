package io.github.qalpha.input.text;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The first records of a table as one separator splits them, and what each column holds. */
final class TableHead {
  private static final int RECORDS = 100;
  private static final int CHARACTERS = 1_000_000;

  /** A reading that a fault ended has seen too little to beat one that fits as well. */
  private static final double CUT_SHORT = 0.5;

  private static final Pattern BRACKETS = Pattern.compile("^[\\[(]+|[\\])]+$");

  /** Also numbers in a form that is refused, which must not count against the right separator. */
  private static final Pattern NUMBER_LIKE = Pattern.compile("[-+\\d.,eE()\u2212\u00a0\u202f]+");

  enum Kind {
    EMPTY,
    TEXT,
    NUMBER,
    LIST
  }

  final Separator separator;
  final List<List<String>> records = new ArrayList<>();

  /** By the majority of the records of the usual width, so that a damaged cell changes nothing. */
  final List<Kind> columns = new ArrayList<>();

  /** What ended the head early, if anything did. */
  private @Nullable Fault fault;

  private final double fit;

  /** Tries every separator, and takes the one that makes numbers of the most digits. */
  static TableHead best(Path path) throws IOException {
    TableHead lines = new TableHead(path, Separator.TAB_WITHOUT_QUOTES);
    boolean linesAreQuoted =
        lines.columns.size() == 1 && lines.records.getLast().getFirst().matches("\"[^\"]*\"");
    // To a wrong separator, any line of numbers is one cell with a list.
    ToDoubleFunction<TableHead> score =
        head ->
            head.columns.size() > 1 || linesAreQuoted || head.hasBracketedLists() ? head.fit : 0;
    Comparator<TableHead> better =
        Comparator.comparingDouble(score)
            .thenComparing(head -> head.columns.size() > 1)
            .thenComparing(TableHead::startsAtFullWidth);
    TableHead best = new TableHead(path, Separator.TAB);
    Fault inEveryReading = best.fault;
    for (Separator separator : EnumSet.complementOf(EnumSet.of(Separator.TAB))) {
      TableHead other = separator == lines.separator ? lines : new TableHead(path, separator);
      best = better.compare(other, best) > 0 ? other : best;
      inEveryReading = other.fault == null ? null : inEveryReading;
    }
    if (best.fit == 0 && inEveryReading != null) {
      throw inEveryReading;
    }
    return best;
  }

  private TableHead(Path path, Separator separator) throws IOException {
    this.separator = separator;
    try (Records reader = new Records(path, separator)) {
      try {
        for (List<String> record; wantsMore(reader) && (record = reader.next()) != null; ) {
          records.add(record);
        }
      } catch (Fault e) {
        fault = e.at(0, reader.line());
      }
    }
    int width = usualWidth();
    List<List<String>> usual = records.stream().filter(each -> each.size() == width).toList();
    for (int column = 0; column < width; column++) {
      columns.add(usualKind(usual, column));
    }
    // No wrong separator leaves a column of whole lists.
    fit = hasBracketedLists() ? 1 : placedDigits() * (fault == null ? 1 : CUT_SHORT);
  }

  /** Three records let the data outvote a header, however long they are. */
  private boolean wantsMore(Records reader) {
    return records.size() < 3 || (records.size() < RECORDS && reader.characters() < CHARACTERS);
  }

  /** The width of the records that hold the most digits, so that titles do not count. */
  private int usualWidth() {
    Map<Integer, Long> digits = new TreeMap<>();
    records.forEach(record -> digits.merge(record.size(), digits(record), Long::sum));
    return digits.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  private Kind usualKind(List<List<String>> usual, int column) {
    List<Kind> kinds = usual.stream().map(record -> kind(record.get(column))).toList();
    int filled = kinds.size() - Collections.frequency(kinds, Kind.EMPTY);
    int numbers = Collections.frequency(kinds, Kind.NUMBER);
    int lists = Collections.frequency(kinds, Kind.LIST);
    if (filled == 0) {
      return Kind.EMPTY;
    }
    // One cell may be the column's name.
    if (Math.max(numbers, lists) < Math.max(1, filled / 2)) {
      return Kind.TEXT;
    }
    return lists > numbers ? Kind.LIST : Kind.NUMBER;
  }

  Kind kind(String cell) {
    if (cell.isEmpty()) {
      return Kind.EMPTY;
    }
    if (Numbers.isDecimal(cell)) {
      return Kind.NUMBER;
    }
    boolean mayBeList = separator != Separator.SPACES || NumberList.isBracketed(cell);
    if (mayBeList && NumberList.length(cell) > 1) {
      return Kind.LIST;
    }
    // The ends of a list that was split: reading them fails, where ignoring them would lose values.
    return cell.matches("\\[[^\\]]*|[^\\[]*\\]")
            && Numbers.isDecimal(BRACKETS.matcher(cell).replaceAll(""))
        ? Kind.NUMBER
        : Kind.TEXT;
  }

  private boolean hasBracketedLists() {
    return records.stream()
        .filter(record -> record.size() == columns.size())
        .anyMatch(
            record ->
                IntStream.range(0, record.size())
                    .anyMatch(
                        c -> columns.get(c) == Kind.LIST && NumberList.isClosed(record.get(c))));
  }

  /** A header tells "7,1;2;3", an id and a list, from three numbers with a decimal comma. */
  private boolean startsAtFullWidth() {
    return !records.isEmpty() && records.getFirst().size() == columns.size();
  }

  /** The share of all digits that stand in columns of numbers or lists. */
  private double placedDigits() {
    long all = 0;
    long placed = 0;
    for (List<String> record : records) {
      all += digits(record);
      for (int column = 0; column < columns.size() && record.size() == columns.size(); column++) {
        String cell = record.get(column);

        boolean belongs =
            columns.get(column) == Kind.NUMBER
                ? NUMBER_LIKE.matcher(cell).matches()
                : columns.get(column) == Kind.LIST && kind(cell) == Kind.LIST;
        placed += belongs ? digits(cell) : 0;
      }
    }
    return placed == 0 ? 0 : (double) placed / all;
  }

  boolean holdsValues(int column) {
    return columns.get(column) == Kind.NUMBER || columns.get(column) == Kind.LIST;
  }

  private static long digits(List<String> record) {
    return record.stream().mapToLong(TableHead::digits).sum();
  }

  static long digits(String cell) {
    return cell.chars().filter(c -> c >= '0' && c <= '9').count();
  }
}
