package io.github.qalpha.input.text;

import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.source.Rows;
import io.github.qalpha.input.text.TableColumns.Vectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over a CSV, TSV or GloVe file. Its head decides, and every row must then agree. */
public final class TableRows implements Rows {
  /** The one that yields the most numbers is taken; of equal ones, the first. */
  private static final String SEPARATORS = "\t;|, ";

  private final Records records;
  private final TableHead head;
  private final Vectors vectors;
  private final char decimalMark;
  private List<String> record = List.of();
  private double sum;

  private TableRows(Records records, TableHead head, Vectors vectors, char decimalMark)
      throws IOException {
    this.records = records;
    this.head = head;
    this.vectors = vectors;
    this.decimalMark = decimalMark;
    for (int i = 0; i < head.aboveData; i++) {
      records.next();
    }
  }

  public static Rows.Opener opener(TextFile file, @Nullable Character given, Choice choice)
      throws IOException {
    List<TableHead> readings = new ArrayList<>();
    for (char each : (given == null ? SEPARATORS : given.toString()).toCharArray()) {
      readings.add(new TableHead(file, each));
    }
    // A header tells "7,1;2;3", an id and a list, from three numbers with a decimal comma.
    TableHead head =
        Collections.max(
            readings,
            Comparator.comparingDouble(TableHead::fit)
                .thenComparing(each -> each.names.size() > 1));
    char separator = head.separator;
    try {
      TableColumns columns = new TableColumns(head);
      Vectors vectors = columns.choose(choice);
      char mark = columns.decimalMark(vectors);
      return resources ->
          new TableRows(new Records(file.open(resources), separator), head, vectors, mark);
    } catch (Fault fault) {
      String split = separator == '\t' ? "tabs" : "'" + separator + "'";
      throw Fault.of(
          "%s; it was read as text split at %s, which --separator changes",
          fault.getMessage(), split);
    }
  }

  @Override
  public boolean next() throws IOException {
    // Files that were joined repeat their header.
    do {
      record = records.next();
    } while (!record.isEmpty() && record.equals(head.names));
    if (!record.isEmpty() && record.size() != head.width()) {
      throw Fault.of(
          "other rows have %d cells, and this one, which starts with %s, has %d; remove or repair the row, or name another --separator",
          head.width(), Fault.quote(record.getFirst()), record.size());
    }
    return !record.isEmpty();
  }

  @Override
  public boolean hasVector() throws Fault {
    String first = record.get(vectors.columns().getFirst());
    double value = TableHead.value(first);
    // "Total" alone is also a word with an embedding.
    if (Math.abs(value - sum) <= 1e-4 * Math.abs(sum)
        && record.getFirst().matches("(?i)(grand )?totals?:?|sum")) {
      throw new Fault("it holds the totals of the rows above it; remove it");
    }
    sum += Double.isNaN(value) ? 0 : value;
    return !vectors.columns().stream().map(record::get).allMatch(Numbers::isMissing);
  }

  @Override
  public float[] vector() throws Fault {
    List<Integer> columns = vectors.columns();
    if (vectors.inLists()) {
      return NumberList.parse(record.get(columns.getFirst()));
    }
    float[] vector = new float[columns.size()];
    for (int d = 0; d < vector.length; d++) {
      vector[d] = Numbers.value(record.get(columns.get(d)), decimalMark, d);
    }
    return vector;
  }

  @Override
  public long line() {
    return records.line();
  }
}
