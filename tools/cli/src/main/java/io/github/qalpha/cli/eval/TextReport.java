package io.github.qalpha.cli.eval;

import io.github.qalpha.output.Text;
import io.github.qalpha.output.TextTable;
import java.io.PrintWriter;

/** An evaluation for the terminal. */
public final class TextReport {
  private TextReport() {}

  public static void print(Evaluation evaluation, PrintWriter out) {
    Findings findings = new Findings(evaluation);
    out.println(Text.printable(evaluation.input().file()));
    findings.data().forEach(out::println);

    out.println();
    out.println(findings.tableCaption() + ":");
    TextTable table = new TextTable(2, findings.headings());
    findings.rows().forEach(table::add);
    table.print(out);
    findings.method().forEach(out::println);

    out.println();
    findings.verdict().stream().map(Text::printable).forEach(out::println);
    if (!evaluation.recommendation().tested()) {
      return;
    }

    out.println();
    out.println("Elasticsearch:");
    out.print(findings.mapping().indent(2));
    out.println("Java:");
    out.print(evaluation.recommendation().java().indent(2));
  }
}
