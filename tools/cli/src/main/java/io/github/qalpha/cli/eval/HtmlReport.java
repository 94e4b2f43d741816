package io.github.qalpha.cli.eval;

import static java.util.Map.entry;

import io.github.qalpha.cli.eval.Evaluation.Result;
import io.github.qalpha.output.Templates;
import io.github.qalpha.output.Text;
import io.github.qalpha.output.plot.Plot;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** An evaluation as one page that loads nothing and runs nothing. The template escapes all text. */
public final class HtmlReport {
  private final Evaluation evaluation;
  private final Findings findings;

  private record BarChart(String heading, List<Bar> bars) {}

  private record Bar(String title, String colour, long percent, String value) {}

  private HtmlReport(Evaluation evaluation) {
    this.evaluation = evaluation;
    findings = new Findings(evaluation);
  }

  public static String render(Evaluation evaluation) throws IOException {
    return Templates.fill(HtmlReport.class, "report.html", new HtmlReport(evaluation).view());
  }

  private Map<String, Object> view() throws IOException {
    return Map.ofEntries(
        entry("file", Text.printable(evaluation.input().file())),
        entry("data", findings.data()),
        entry("verdict", findings.verdict()),
        entry("caption", findings.tableCaption()),
        entry("headings", findings.headings()),
        entry("method", findings.method()),
        entry("rows", findings.rows()),
        entry("plot", plot().inline()),
        entry("tested", evaluation.recommendation().tested()),
        entry(
            "barCharts",
            List.of(
                barChart("Search bytes per vector", Result::searchBytesPerVector),
                barChart("Disk bytes per vector", Result::diskBytesPerVector),
                barChart("Raw vectors read by a query", result -> result.best().rawVectorsRead()),
                barChart("Build time, seconds", Result::buildSeconds))),
        entry("mapping", findings.mapping()),
        entry("java", evaluation.recommendation().java()));
  }

  private Plot plot() {
    Plot plot =
        new Plot(
            "", Plot.linear("Recall@" + evaluation.k()), Plot.logarithmic("Queries/s, log scale"));
    for (Result result : evaluation.results()) {
      for (Evaluation.Point point : result.curve()) {
        String tooltip =
            Text.format(
                "%s, %s: recall %.3f, %s queries/s",
                result.title(),
                Findings.searchSetting(result, point),
                point.recall(),
                Text.count(point.queriesPerSecond()));
        plot.add(result.title(), point.recall(), point.queriesPerSecond(), tooltip);
      }
    }
    plot.markAtX("target", evaluation.targetRecall());
    return plot;
  }

  private BarChart barChart(String heading, ToDoubleFunction<Result> figure) {
    double largest = evaluation.results().stream().mapToDouble(figure).max().orElseThrow();
    return new BarChart(heading, indexes().mapToObj(index -> bar(index, figure, largest)).toList());
  }

  private Bar bar(int index, ToDoubleFunction<Result> figure, double largest) {
    Result result = evaluation.results().get(index);
    double value = figure.applyAsDouble(result);
    return new Bar(
        result.title(),
        Plot.colour(index),
        Math.round(100 * value / largest),
        Text.format("%,.1f", value));
  }

  private IntStream indexes() {
    return IntStream.range(0, evaluation.results().size());
  }
}
