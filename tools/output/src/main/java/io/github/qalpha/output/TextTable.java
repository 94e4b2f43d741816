package io.github.qalpha.output;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/** Aligned columns: text on the left, numbers on the right. */
public final class TextTable {
  private final int textColumns;
  private final List<List<String>> rows = new ArrayList<>();

  /** The first {@code textColumns} columns are aligned left. */
  public TextTable(int textColumns, List<String> headings) {
    this.textColumns = textColumns;
    add(headings);
  }

  public void add(List<String> cells) {
    rows.add(cells.stream().map(Text::printable).toList());
  }

  public void print(PrintWriter out) {
    int[] widths = new int[rows.getFirst().size()];
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    for (List<String> row : rows) {
      List<String> cells = new ArrayList<>();
      for (int column = 0; column < row.size(); column++) {
        String cell = row.get(column);
        String padding = " ".repeat(widths[column] - cell.length());
        cells.add(column < textColumns ? cell + padding : padding + cell);
      }
      out.println(String.join("  ", cells).stripTrailing());
    }
  }
}
