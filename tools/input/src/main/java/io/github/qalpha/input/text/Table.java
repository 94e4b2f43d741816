package io.github.qalpha.input.text;

import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.source.RowStream;
import io.github.qalpha.input.text.TableColumns.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** How to read a CSV, TSV or GloVe file. Its head decides, and every row must then agree. */
record Table(
    Separator separator, TableHeader header, int width, Vectors vectors, char decimalMark) {

  static Table find(Path path, Choice choice) throws IOException {
    TableHead head = TableHead.best(path);
    TableHeader header = TableHeader.of(head);
    TableColumns columns = new TableColumns(head, header);
    Vectors vectors = columns.choose(choice);
    return new Table(
        head.separator, header, head.columns.size(), vectors, columns.decimalMark(vectors));
  }

  void read(Path path, RowStream rows) throws IOException {
    try (Records records = new Records(path, separator)) {
      try {
        for (int i = 0; i < header.records(); i++) {
          records.next();
        }
        double sum = 0;
        for (List<String> record; !rows.done() && (record = records.next()) != null; ) {
          // Files that were joined repeat their header.
          if (!record.equals(header.names())) {
            float[] vector = vector(record);
            if (rows.row() > 1 && isTotal(record, vector[0], sum)) {
              throw new Fault("it holds the totals of the rows above it; remove it");
            }
            sum += vector[0];
            rows.add(vector);
          }
        }
      } catch (Fault fault) {
        throw fault.at(rows.row(), records.line());
      }
    }
  }

  /** "Total" alone is also a word with an embedding. */
  private static boolean isTotal(List<String> record, float value, double sumAbove) {
    return Math.abs(value - sumAbove) <= 1e-4 * Math.abs(sumAbove)
        && record.getFirst().matches("(?i)(grand )?totals?:?|sum");
  }

  private float[] vector(List<String> record) throws Fault {
    if (record.size() != width) {
      throw Fault.of(
          "other rows have %d cells, and this one, which starts with %s, has %d; remove or repair the row",
          width, Fault.quote(record.getFirst()), record.size());
    }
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
}
