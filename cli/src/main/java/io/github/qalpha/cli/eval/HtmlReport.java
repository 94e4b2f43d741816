package io.github.qalpha.cli.eval;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;

import com.samskivert.mustache.Mustache;
import io.github.qalpha.cli.console.Text;
import io.github.qalpha.cli.eval.Evaluation.Result;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** An evaluation as one page that loads nothing and runs nothing. The template escapes all text. */
public final class HtmlReport {
  /** Okabe and Ito's palette, which colour-blind readers can tell apart. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#009e73", "#56b4e9", "#d55e00", "#e69f00", "#cc79a7", "#888888");

  private final Evaluation evaluation;
  private final Findings findings;
  private final RecallPlot plot;

  private record Series(
      String title,
      String colour,
      boolean peer,
      List<String> cells,
      List<RecallPlot.Marker> markers) {}

  private record BarChart(String heading, List<Bar> bars) {}

  private record Bar(String title, String colour, long percent, String value) {}

  private HtmlReport(Evaluation evaluation) {
    this.evaluation = evaluation;
    findings = new Findings(evaluation);
    plot = new RecallPlot(evaluation);
  }

  public static String render(Evaluation evaluation) throws IOException {
    try (InputStream template = HtmlReport.class.getResourceAsStream("report.html")) {
      return Mustache.compiler()
          .escapeHTML(true)
          .compile(new String(Objects.requireNonNull(template).readAllBytes(), UTF_8))
          .execute(new HtmlReport(evaluation).view());
    }
  }

  private Map<String, Object> view() {
    return Map.ofEntries(
        entry("file", Text.printable(evaluation.input().file())),
        entry("data", findings.data()),
        entry("verdict", findings.verdict()),
        entry("caption", findings.tableCaption()),
        entry("headings", findings.headings()),
        entry("method", findings.method()),
        entry("k", evaluation.k()),
        entry("series", indexes().mapToObj(this::series).toList()),
        entry("recallTicks", plot.recallTicks()),
        entry("speedTicks", plot.speedTicks()),
        entry("targetX", plot.x(evaluation.targetRecall())),
        entry(
            "barCharts",
            List.of(
                barChart("Search bytes per vector", Result::searchBytesPerVector),
                barChart("Build time, seconds", Result::buildSeconds))),
        entry("mapping", findings.mapping()),
        entry("java", evaluation.recommendation().java()));
  }

  private Series series(int index) {
    Result result = evaluation.results().get(index);
    return new Series(
        result.title(),
        colour(index),
        !result.isQalpha(),
        findings.row(result),
        plot.markers(result));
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
        colour(index),
        Math.round(100 * value / largest),
        Text.format("%,.1f", value));
  }

  private IntStream indexes() {
    return IntStream.range(0, evaluation.results().size());
  }

  private static String colour(int index) {
    return COLOURS.get(index % COLOURS.size());
  }
}
