package io.github.qalpha.input.text;

import static java.util.stream.Collectors.toCollection;

import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.ListLengths;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.text.TableHead.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells which columns of a table hold its vectors, and which only ids, labels and scores. */
final class TableColumns {
  private static final Pattern NUMBERED = Pattern.compile("(.{0,200}?)[-._ \\[]?(\\d{1,9})\\]?");
  private static final Pattern ID_NAME =
      Pattern.compile(
          "|unnamed: .*|(.*[_ ])?(id|idx|index|label|class|target)|row", Pattern.CASE_INSENSITIVE);

  /** So many values in a row do not rise by chance. */
  private static final int SURELY_SORTED = 10;

  /** One column of lists, or a column for each dimension. */
  record Vectors(List<Integer> columns, boolean inLists) {}

  private final TableHead head;
  private final int width;
  private final List<List<String>> data;

  TableColumns(TableHead head) {
    this.head = head;
    width = head.width();
    data = head.data;
  }

  Vectors choose(Choice choice) throws Fault {
    if (data.isEmpty()) {
      throw Objects.requireNonNullElse(head.fault, Fault.noVectors());
    }
    Optional<Vectors> range =
        choice.names().stream().flatMap(name -> range(name).stream()).findFirst();
    if (range.isPresent()) {
      return range.get();
    }
    Vectors vectors =
        choice.among(
            candidates(),
            "column",
            "it has neither columns of numbers nor a column of lists like [0.1, 0.2]");
    for (int beside :
        List.of(Collections.min(vectors.columns()) - 1, Collections.max(vectors.columns()) + 1)) {
      if (choice.required() == null && !vectors.inLists() && head.holdsFragments(beside)) {
        throw Fault.of(
            "the cell %s may hold part of a vector; if not, name the columns with --column FIRST:LAST",
            Fault.quote(data.getFirst().get(beside)));
      }
    }
    return vectors;
  }

  /** FIRST:LAST, each a name or else a position from 0. */
  private Optional<Vectors> range(String range) {
    int colon = range.indexOf(':');
    if (colon < 0) {
      return Optional.empty();
    }
    int first = position(range.substring(0, colon));
    int last = position(range.substring(colon + 1));
    return first < 0 || last < first || last >= width
        ? Optional.empty()
        : Optional.of(new Vectors(IntStream.rangeClosed(first, last).boxed().toList(), false));
  }

  private int position(String name) {
    return name.matches("\\d{1,9}") ? Integer.parseInt(name) : head.names.indexOf(name);
  }

  private List<Candidate<Vectors>> candidates() {
    if (head.declaredDimensions > 0) {
      return List.of(run(width - head.declaredDimensions, width - 1));
    }
    List<Candidate<Vectors>> candidates = new ArrayList<>(lists());
    candidates.addAll(numberedGroups());
    Set<Integer> taken = new HashSet<>();
    int longest = 0;
    for (Candidate<Vectors> each : candidates) {
      taken.addAll(each.value().columns());
      longest = Math.max(longest, each.fits() ? dimensions(each.value()) : 0);
    }
    // A few scores or counts beside a longer vector are not a rival to it.
    for (Candidate<Vectors> run : runs(taken)) {
      candidates.add(run.fitting(run.value().columns().size() >= longest));
    }
    return candidates;
  }

  private int dimensions(Vectors vectors) {
    return vectors.inLists()
        ? lengths(vectors.columns().getFirst()).usual()
        : vectors.columns().size();
  }

  private List<Candidate<Vectors>> lists() {
    List<Candidate<Vectors>> lists = new ArrayList<>();
    for (int column = 0; column < width; column++) {
      if (head.kinds.get(column) == Kind.LIST) {
        String name = name(column).isEmpty() ? String.valueOf(column) : name(column);
        lists.add(lengths(column).candidate(name, new Vectors(List.of(column), true)));
      }
    }
    return lists;
  }

  private ListLengths lengths(int column) {
    ListLengths lengths = new ListLengths();
    data.forEach(record -> lengths.add(NumberList.length(record.get(column))));
    return lengths;
  }

  /** Columns named like emb_0, emb_1 and so on, in the order of their numbers. */
  private List<Candidate<Vectors>> numberedGroups() {
    Map<String, List<Integer>> groups = new LinkedHashMap<>();
    int[] numbers = new int[width];
    for (int column = 0; column < width; column++) {
      Matcher numbered = NUMBERED.matcher(name(column));
      if (!ID_NAME.matcher(name(column)).matches()) {
        // pandas numbers repeated names from the second on: emb, emb.1, emb.2.
        boolean hasNumber = numbered.matches();
        String stem = hasNumber ? numbered.group(1) : name(column);
        numbers[column] = hasNumber ? Integer.parseInt(numbered.group(2)) : -1;
        if (hasNumber || head.kinds.get(column) == Kind.NUMBER) {
          groups
              .computeIfAbsent(stem.toLowerCase(Locale.ROOT), unused -> new ArrayList<>())
              .add(column);
        }
      }
    }
    List<Candidate<Vectors>> candidates = new ArrayList<>();
    groups.forEach(
        (stem, columns) -> {
          long numeric = columns.stream().filter(c -> head.kinds.get(c) == Kind.NUMBER).count();
          if (numeric > 1) {
            columns.sort(Comparator.comparingInt(column -> numbers[column]));
            candidates.add(
                Candidate.ofDimensions(stem + "*", columns.size(), new Vectors(columns, false)));
            withMisnamed(columns, numbers[columns.getFirst()]).ifPresent(candidates::add);
          }
        });
    return candidates;
  }

  /** A column of fractions where a group's numbering has a hole may be one of its dimensions. */
  private Optional<Candidate<Vectors>> withMisnamed(List<Integer> group, int firstNumber) {
    int first = Collections.min(group);
    int last = Collections.max(group);
    if (firstNumber == 1 && first > 0 && holdsFractions(first - 1)) {
      first--;
    }
    List<Integer> others =
        IntStream.rangeClosed(first, last).boxed().collect(toCollection(ArrayList::new));
    others.removeAll(new HashSet<>(group));
    return others.isEmpty() || !others.stream().allMatch(this::holdsFractions)
        ? Optional.empty()
        : Optional.of(run(first, last));
  }

  private boolean holdsFractions(int column) {
    return head.kinds.get(column) == Kind.NUMBER && !isWhole(column);
  }

  /** Adjacent columns of numbers, without the ids at either end. */
  private List<Candidate<Vectors>> runs(Set<Integer> taken) {
    List<Candidate<Vectors>> runs = new ArrayList<>();
    int first = 0;
    for (int end = 0; end <= width; end++) {
      if (end == width || head.kinds.get(end) != Kind.NUMBER || taken.contains(end)) {
        runs.addAll(readings(first, end - 1));
        first = end + 1;
      }
    }
    return runs;
  }

  /** Both with and without the columns at its ends, if only the user can know what they are. */
  private List<Candidate<Vectors>> readings(int runStart, int runEnd) {
    int first = runStart;
    int last = runEnd;
    while (first <= last && isId(first, last)) {
      first++;
    }
    while (first <= last && isId(last, first)) {
      last--;
    }
    if (first >= last) {
      return List.of();
    }
    long fractional = IntStream.rangeClosed(first, last).filter(c -> !isWhole(c)).count();
    boolean wholeStandsOut = 2 * fractional > last - first + 1;
    int innerFirst = first;
    int innerLast = last;
    while (innerFirst < last && isWhole(innerFirst) && (wholeStandsOut || isSorted(innerFirst))) {
      innerFirst++;
    }
    while (wholeStandsOut && isWhole(innerLast)) {
      innerLast--;
    }
    return (innerFirst == first && innerLast == last) || innerFirst >= innerLast
        ? List.of(run(first, last))
        : List.of(run(innerFirst, innerLast), run(first, last));
  }

  private Candidate<Vectors> run(int first, int last) {
    List<Integer> columns = IntStream.rangeClosed(first, last).boxed().toList();
    return Candidate.ofDimensions(first + ":" + last, columns.size(), new Vectors(columns, false));
  }

  /** By its name, or because it counts the rows while the run's other end does not. */
  private boolean isId(int column, int otherEnd) {
    return (!head.names.isEmpty() && ID_NAME.matcher(name(column)).matches())
        || (countsRows(column) && !countsRows(otherEnd));
  }

  private boolean countsRows(int column) {
    return data.size() > 1
        && isWhole(column)
        && IntStream.range(1, data.size())
            .allMatch(row -> value(row, column) == value(row - 1, column) + 1);
  }

  private boolean isSorted(int column) {
    return data.size() >= SURELY_SORTED
        && IntStream.range(1, data.size())
            .allMatch(row -> value(row, column) > value(row - 1, column));
  }

  private boolean isWhole(int column) {
    return IntStream.range(0, data.size()).noneMatch(row -> Math.abs(value(row, column) % 1) > 0);
  }

  private double value(int row, int column) {
    return TableHead.value(data.get(row).get(column));
  }

  private String name(int column) {
    return head.names.isEmpty() ? "" : head.names.get(column);
  }

  /** The mark that most of the numbers have. */
  char decimalMark(Vectors vectors) throws Fault {
    List<String> cells =
        data.stream().flatMap(record -> vectors.columns().stream().map(record::get)).toList();
    List<String> withComma = cells.stream().filter(cell -> cell.contains(",")).toList();
    if (vectors.inLists()
        || withComma.size() <= cells.stream().filter(c -> c.contains(".")).count()) {
      return '.';
    }
    if (withComma.stream().allMatch(cell -> cell.matches("-?[1-9]\\d{0,2},\\d{3}"))) {
      throw Fault.of(
          "the comma in %s may mark decimals or thousands; export the numbers with decimal points and no grouping",
          Fault.quote(withComma.getFirst()));
    }
    return ',';
  }
}
