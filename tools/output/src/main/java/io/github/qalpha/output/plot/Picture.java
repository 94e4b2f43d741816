package io.github.qalpha.output.plot;

import io.github.qalpha.output.Templates;
import io.github.qalpha.output.Text;
import io.github.qalpha.output.plot.Plot.Point;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleToLongFunction;
import java.util.stream.IntStream;

/** Lays out plots in a grid, above one legend. The template, picture.svg, escapes all text. */
final class Picture {
  static final int WIDE = 760;
  static final int NARROW = 380;

  /** Okabe and Ito's palette, which colour-blind readers can tell apart. */
  static final List<String> COLOURS =
      List.of(
          "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888", "#882255");

  private static final int PANEL_HEIGHT = 330;
  private static final int LEFT = 74;
  private static final int RIGHT = 16;
  private static final int TOP = 34;
  private static final int BOTTOM = 46;
  private static final int LEGEND_LINE = 22;
  private static final int CHARACTER_WIDTH = 7;

  private final List<Plot> plots;
  private final int columns;
  private final int panelWidth;
  private final List<String> lineNames;

  private record Panel(
      int left,
      int top,
      int width,
      int height,
      int middleX,
      int middleY,
      String title,
      String xLabel,
      String yLabel,
      List<Tick> xTicks,
      List<Tick> yTicks,
      List<Tick> marks,
      List<Line> lines) {}

  private record Tick(long position, String label) {}

  private record Line(String colour, List<Marker> markers) {}

  private record Marker(long x, long y, String tooltip) {}

  private record Key(int x, int y, String colour, String name) {}

  Picture(List<Plot> plots, int columns, int panelWidth) {
    this.plots = plots;
    this.columns = columns;
    this.panelWidth = panelWidth;
    lineNames = plots.stream().flatMap(plot -> plot.lines().keySet().stream()).distinct().toList();
  }

  String svg(boolean onWhite) throws IOException {
    List<Key> legend = legend();
    Map<String, Object> view =
        Map.of(
            "pictureWidth",
            columns * panelWidth,
            "pictureHeight",
            legend.getLast().y() + LEGEND_LINE,
            "onWhite",
            onWhite,
            "panels",
            IntStream.range(0, plots.size()).mapToObj(this::panel).toList(),
            "legend",
            legend);
    return Templates.fill(Picture.class, "picture.svg", view);
  }

  private Panel panel(int index) {
    Plot plot = plots.get(index);
    int width = panelWidth - LEFT - RIGHT;
    int height = PANEL_HEIGHT - TOP - BOTTOM;
    List<Point> points = plot.lines().values().stream().flatMap(List::stream).toList();
    DoubleSummaryStatistics xs = points.stream().mapToDouble(Point::x).summaryStatistics();
    plot.marks().values().forEach(xs::accept);
    Scale x = new Scale(plot.x(), xs);
    Scale y = new Scale(plot.y(), points.stream().mapToDouble(Point::y).summaryStatistics());
    DoubleToLongFunction across = value -> Math.round(width * x.share(value));
    DoubleToLongFunction down = value -> Math.round(height * (1 - y.share(value)));

    List<Line> lines = new ArrayList<>();
    plot.lines()
        .forEach((name, line) -> lines.add(new Line(colour(name), markers(line, across, down))));
    return new Panel(
        index % columns * panelWidth + LEFT,
        index / columns * PANEL_HEIGHT + TOP,
        width,
        height,
        width / 2,
        height / 2,
        plot.title(),
        plot.x().label(),
        plot.y().label(),
        ticks(x, across),
        ticks(y, down),
        plot.marks().entrySet().stream()
            .map(mark -> new Tick(across.applyAsLong(mark.getValue()), mark.getKey()))
            .toList(),
        lines);
  }

  private static List<Marker> markers(
      List<Point> line, DoubleToLongFunction across, DoubleToLongFunction down) {
    return line.stream()
        .sorted(Comparator.comparingDouble(Point::x))
        .map(at -> new Marker(across.applyAsLong(at.x()), down.applyAsLong(at.y()), at.tooltip()))
        .toList();
  }

  private static List<Tick> ticks(Scale scale, DoubleToLongFunction position) {
    return scale.ticks().stream()
        .map(
            tick ->
                new Tick(
                    position.applyAsLong(tick.doubleValue()),
                    tick.scale() > 0 ? tick.toPlainString() : Text.count(tick.doubleValue())))
        .toList();
  }

  private List<Key> legend() {
    List<Key> keys = new ArrayList<>();
    int x = LEFT;
    int y = Math.ceilDiv(plots.size(), columns) * PANEL_HEIGHT + LEGEND_LINE / 2;
    for (String name : lineNames) {
      int width = name.length() * CHARACTER_WIDTH + 2 * LEGEND_LINE;
      if (x > LEFT && x + width > columns * panelWidth) {
        x = LEFT;
        y += LEGEND_LINE;
      }
      keys.add(new Key(x, y, colour(name), name));
      x += width;
    }
    return keys;
  }

  private String colour(String line) {
    return Plot.colour(lineNames.indexOf(line));
  }
}
