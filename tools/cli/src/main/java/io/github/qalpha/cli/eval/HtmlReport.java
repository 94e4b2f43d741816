package io.github.qalpha.cli.eval;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.samskivert.mustache.Mustache;
import io.github.qalpha.cli.eval.Evaluation.Result;
import io.github.qalpha.output.Text;
import io.github.qalpha.output.plot.Plot;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/** An evaluation as one page that loads nothing and runs nothing. The template escapes all text. */
public final class HtmlReport {
  private record BarChart(String heading, List<Bar> bars) {}

  private record Bar(String title, String colour, long percent, String value) {}

  private HtmlReport() {}

  public static String render(Evaluation evaluation) throws IOException {
    List<Result> results = evaluation.results();
    Map<String, Object> view =
        Map.of(
            "file",
            Text.printable(evaluation.input().file()),
            "findings",
            new Findings(evaluation),
            "recommendation",
            evaluation.recommendation(),
            "plot",
            plot(evaluation).inline(),
            "barCharts",
            List.of(
                bars("Search bytes per vector", results, Result::searchBytesPerVector),
                bars("Disk bytes per vector", results, Result::diskBytesPerVector),
                bars("Raw vectors read by a query", results, each -> each.best().rawVectorsRead()),
                bars("Build time, seconds", results, Result::buildSeconds)));
    try (InputStream page = HtmlReport.class.getResourceAsStream("report.html")) {
      String template = new String(Objects.requireNonNull(page).readAllBytes(), UTF_8);
      return Mustache.compiler().escapeHTML(true).compile(template).execute(view);
    }
  }

  private static Plot plot(Evaluation evaluation) {
    Plot plot =
        new Plot(
            "", Plot.linear("Recall@" + evaluation.k()), Plot.logarithmic("Queries/s, log scale"));
    for (Result result : evaluation.results()) {
      result.curve().forEach(at -> plot.add(result.title(), at.recall(), at.queriesPerSecond()));
    }
    plot.markAtX(evaluation.targetRecall());
    return plot;
  }

  private static BarChart bars(
      String heading, List<Result> results, ToDoubleFunction<Result> figure) {
    double largest = results.stream().mapToDouble(figure).max().orElseThrow();
    List<Bar> bars = new ArrayList<>();
    for (Result result : results) {
      double value = figure.applyAsDouble(result);
      long percent = Math.round(100 * value / largest);
      bars.add(
          new Bar(result.title(), Plot.colour(bars.size()), percent, Text.format("%,.1f", value)));
    }
    return new BarChart(heading, bars);
  }
}
