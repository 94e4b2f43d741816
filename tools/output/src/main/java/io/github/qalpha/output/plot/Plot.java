package io.github.qalpha.output.plot;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A line chart, which is drawn beside others as one SVG picture. */
public final class Plot {
  private final String title;
  private final Axis x;
  private final Axis y;
  private final Map<String, List<Point>> lines = new LinkedHashMap<>();
  private final Map<String, Double> marks = new LinkedHashMap<>();

  /** What an axis shows, and how. */
  public record Axis(String label, boolean logarithmic) {}

  record Point(double x, double y, String tooltip) {}

  public Plot(String title, Axis x, Axis y) {
    this.title = title;
    this.x = x;
    this.y = y;
  }

  public static Axis linear(String label) {
    return new Axis(label, false);
  }

  public static Axis logarithmic(String label) {
    return new Axis(label, true);
  }

  public void add(String line, double atX, double atY) {
    add(line, atX, atY, line);
  }

  public void add(String line, double atX, double atY, String tooltip) {
    lines.computeIfAbsent(line, name -> new ArrayList<>()).add(new Point(atX, atY, tooltip));
  }

  /** Draws a labelled vertical line. */
  public void markAtX(String label, double atX) {
    marks.put(label, atX);
  }

  /** As an element of a page, whose text colour it takes. */
  public String inline() throws IOException {
    return new Picture(List.of(this), 1, Picture.WIDE).svg(false);
  }

  /** Writes the plots side by side. A line looks the same in all that have it. */
  public static void save(List<Plot> plots, Path svg) throws IOException {
    save(plots, plots.size(), svg);
  }

  /** Writes the plots in rows of so many. */
  public static void save(List<Plot> plots, int columns, Path svg) throws IOException {
    int width = columns == 1 ? Picture.WIDE : Picture.NARROW;
    Files.writeString(svg, new Picture(plots, columns, width).svg(true));
  }

  /** The colour of the line that was added as number {@code line}, counting from 0. */
  public static String colour(int line) {
    return Picture.COLOURS.get(line % Picture.COLOURS.size());
  }

  String title() {
    return title;
  }

  Axis x() {
    return x;
  }

  Axis y() {
    return y;
  }

  Map<String, Double> marks() {
    return marks;
  }

  Map<String, List<Point>> lines() {
    return lines;
  }
}
