package io.github.qalpha.cli.eval;

import static io.github.qalpha.cli.console.Text.count;
import static io.github.qalpha.cli.console.Text.format;

import io.github.qalpha.cli.eval.Evaluation.Point;
import io.github.qalpha.cli.eval.Evaluation.Result;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** Lays out speed, on a log scale, against recall. Positions are in the units of report.html. */
final class RecallPlot {
  private static final double WIDTH = 700;
  private static final double HEIGHT = 340;
  private static final int RECALL_INTERVALS = 5;

  private final double minRecall;
  private final double minSpeed;
  private final double maxSpeed;

  record Tick(long position, String label) {}

  record Marker(long x, long y, String tooltip) {}

  RecallPlot(Evaluation evaluation) {
    List<Point> points = evaluation.results().stream().flatMap(r -> r.curve().stream()).toList();
    double lowest = points.stream().mapToDouble(Point::recall).min().orElseThrow();
    minRecall = Math.min(0.9, Math.floor(Math.min(lowest, evaluation.targetRecall()) * 10) / 10);
    DoubleSummaryStatistics speeds =
        points.stream().mapToDouble(Point::queriesPerSecond).summaryStatistics();
    // The margin also ensures that at least one tick falls inside.
    minSpeed = speeds.getMin() / 1.6;
    maxSpeed = speeds.getMax() * 1.6;
  }

  long x(double recall) {
    return Math.round(WIDTH * (recall - minRecall) / (1 - minRecall));
  }

  private long y(double speed) {
    return Math.round(HEIGHT * Math.log(maxSpeed / speed) / Math.log(maxSpeed / minSpeed));
  }

  List<Tick> recallTicks() {
    return IntStream.rangeClosed(0, RECALL_INTERVALS)
        .mapToDouble(i -> minRecall + (1 - minRecall) * i / RECALL_INTERVALS)
        .mapToObj(recall -> new Tick(x(recall), format("%.2f", recall)))
        .toList();
  }

  List<Tick> speedTicks() {
    List<Tick> ticks = new ArrayList<>();
    for (long decade = 1; decade <= maxSpeed; decade *= 10) {
      for (double speed : new double[] {decade, 2.0 * decade, 5.0 * decade}) {
        if (speed >= minSpeed && speed <= maxSpeed) {
          ticks.add(new Tick(y(speed), count(speed)));
        }
      }
    }
    return ticks;
  }

  List<Marker> markers(Result result) {
    return result.curve().stream()
        .map(
            point ->
                new Marker(
                    x(point.recall()),
                    y(point.queriesPerSecond()),
                    format(
                        "%s, %s: recall %.3f, %s queries/s",
                        result.title(),
                        Findings.searchSetting(result, point),
                        point.recall(),
                        count(point.queriesPerSecond()))))
        .toList();
  }
}
