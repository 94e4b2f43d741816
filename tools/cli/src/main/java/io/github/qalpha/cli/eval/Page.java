package io.github.qalpha.cli.eval;

import io.github.qalpha.cli.eval.Evaluation.Result;
import io.github.qalpha.output.plot.Plot;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** What the HTML report adds to the findings: a plot and bar charts. */
public record Page(Findings findings) {
  private record BarChart(String heading, List<Bar> bars) {}

  private record Bar(String title, String colour, long percent, double value) {}

  String plot() throws IOException {
    Evaluation evaluation = findings.evaluation();
    Plot plot =
        new Plot(
            "", Plot.linear("Recall@" + evaluation.k()), Plot.logarithmic("Queries/s, log scale"));
    for (Result result : evaluation.results()) {
      result.curve().forEach(at -> plot.add(result.title(), at.recall(), at.queriesPerSecond()));
    }
    plot.markAtX(evaluation.targetRecall());
    return plot.inline();
  }

  List<BarChart> barCharts() {
    return List.of(
        chart("Search bytes per vector", Result::searchBytesPerVector),
        chart("Disk bytes per vector", Result::diskBytesPerVector),
        chart("Raw vectors read by a query", each -> each.best().rawVectorsRead()),
        chart("Build time, seconds", Result::buildSeconds));
  }

  private BarChart chart(String heading, ToDoubleFunction<Result> figure) {
    List<Result> results = findings.evaluation().results();
    double largest = results.stream().mapToDouble(figure).max().orElseThrow();
    List<Bar> bars = new ArrayList<>();
    for (Result result : results) {
      double value = figure.applyAsDouble(result);
      long percent = Math.round(100 * value / largest);
      bars.add(new Bar(result.title(), Plot.colour(bars.size()), percent, value));
    }
    return new BarChart(heading, bars);
  }
}
