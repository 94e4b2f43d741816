package io.github.qalpha.bench.report;

import io.github.qalpha.output.Text;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A Markdown table. */
public final class Table {
  private final StringBuilder text = new StringBuilder();
  private final int headLength;

  public Table(String title, String... headings) {
    text.append("### ").append(title).append("\n\n");
    row((Object[]) headings);
    text.append("|---".repeat(headings.length)).append("|\n");
    headLength = text.length();
  }

  /** Numbers get three significant digits. */
  public void row(Object... cells) {
    for (Object cell : cells) {
      text.append("| ").append(cell instanceof Double number ? format(number) : cell).append(' ');
    }
    text.append("|\n");
  }

  public static String format(double number) {
    if (!Double.isFinite(number)) {
      return "-";
    }
    BigDecimal rounded = new BigDecimal(number).round(new MathContext(3));
    return Math.abs(number) >= 1000
        ? Text.format("%,d", rounded.longValue())
        : rounded.toPlainString();
  }

  public void printAndAppendTo(Path report) throws IOException {
    System.out.println(text);
    appendTo(report);
  }

  /** A table without rows is left out. */
  public void appendTo(Path report) throws IOException {
    String shown = text.length() == headLength ? "" : text + "\n";
    Files.writeString(report, shown, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }
}
