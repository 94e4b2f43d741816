package io.github.qalpha.input.text;

import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.text.TableHead.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What stands above a table's data: titles, and column names or fastText's line of counts.
 *
 * @param records how many records come before the data
 * @param names one for each column, or none
 * @param declaredDimensions what fastText's line says, or 0
 */
record TableHeader(int records, List<String> names, int declaredDimensions) {
  /** So many values in a row do not count up by chance. */
  private static final int SURELY_NAMES = 8;

  static TableHeader of(TableHead head) {
    int width = head.columns.size();
    int above = 0;
    for (List<String> record : head.records) {
      int declared = above == 0 ? declaredDimensions(record, width) : 0;
      if (declared > 0) {
        return new TableHeader(1, List.of(), declared);
      }
      List<String> names = aligned(record, head);
      if (names.size() == width && isColumnNumbers(names, head)) {
        return new TableHeader(
            above + 1, names.stream().map(TableHeader::inPlainDigits).toList(), 0);
      }
      if (isData(record, head)) {
        break;
      }
      above++;
      if (names.size() == width && namesMostValues(names, head)) {
        return new TableHeader(above, names, 0);
      }
    }
    return new TableHeader(above, List.of(), 0);
  }

  private static int declaredDimensions(List<String> record, int width) {
    if (width <= 2 || record.size() != 2 || !record.stream().allMatch(TableHeader::isCount)) {
      return 0;
    }
    int dimensions = Integer.parseInt(record.get(1));
    return dimensions == width || dimensions == width - 1 ? dimensions : 0;
  }

  /** Mends the header of numpy.savetxt, of R, and of rows that end in a separator. */
  private static List<String> aligned(List<String> record, TableHead head) {
    List<String> names = new ArrayList<>(record);
    names.set(0, names.getFirst().replaceFirst("^#\\s*", ""));
    int width = head.columns.size();
    if (names.size() == width + 1 && names.getLast().isEmpty()) {
      names.removeLast();
    } else if (names.size() == width + 1 && names.getFirst().isEmpty()) {
      names.removeFirst();
    } else if (names.size() == width - 1 && names.size() > 1) {
      names.add(head.columns.getLast() == Kind.EMPTY ? names.size() : 0, "");
    }
    return names;
  }

  /** Whether the record is 0, 1, 2 and so on, as pandas names the columns of an array. */
  private static boolean isColumnNumbers(List<String> record, TableHead head) {
    List<String> numbers = record.stream().filter(Numbers::isDecimal).toList();
    if (numbers.size() < 2) {
      return false;
    }
    List<Double> values = numbers.stream().map(TableHeader::value).toList();
    List<Double> rising = values.getFirst() > values.getLast() ? values.reversed() : values;
    int first = rising.getFirst() == 0 ? 0 : 1;
    if (IntStream.range(0, rising.size()).anyMatch(i -> rising.get(i) != first + i)) {
      return false;
    }
    boolean namesAnIndex =
        valueColumns(head).anyMatch(column -> head.kind(record.get(column)) != Kind.NUMBER);
    boolean dataHasFractions =
        head.records.getLast().stream()
            .anyMatch(cell -> head.kind(cell) == Kind.NUMBER && cell.matches(".*[.,].*"));
    return numbers.size() >= SURELY_NAMES
        || namesAnIndex
        || (first == 0 && dataHasFractions && numbers.stream().allMatch(TableHeader::isCount));
  }

  /** A spreadsheet formats those names as it does the values. */
  private static String inPlainDigits(String name) {
    return Numbers.isDecimal(name) ? String.valueOf((int) value(name)) : name;
  }

  private static double value(String number) {
    return Double.parseDouble(number.replace(',', '.'));
  }

  /** Also true of a damaged row, which must be reported and not skipped as a title. */
  private static boolean isData(List<String> record, TableHead head) {
    if (record.size() == head.columns.size()) {
      long valued =
          valueColumns(head).filter(c -> isValue(record.get(c), head.columns.get(c), head)).count();
      return valued > 0 && 2 * valued >= valueColumns(head).count();
    }
    long numbers = record.stream().filter(cell -> head.kind(cell) == Kind.NUMBER).count();
    return 2 * numbers > record.size()
        || (head.columns.contains(Kind.LIST)
            && record.stream().anyMatch(cell -> head.kind(cell) == Kind.LIST));
  }

  private static boolean isValue(String cell, Kind column, TableHead head) {
    return head.kind(cell) == column
        || (column == Kind.LIST && 2 * TableHead.digits(cell) > cell.length());
  }

  private static boolean namesMostValues(List<String> names, TableHead head) {
    if (head.columns.contains(Kind.LIST)) {
      return !names.get(head.columns.indexOf(Kind.LIST)).isEmpty();
    }
    return 2 * valueColumns(head).filter(column -> !names.get(column).isEmpty()).count()
        > valueColumns(head).count();
  }

  private static IntStream valueColumns(TableHead head) {
    return IntStream.range(0, head.columns.size()).filter(head::holdsValues);
  }

  private static boolean isCount(String cell) {
    return cell.matches("\\d{1,9}");
  }
}
