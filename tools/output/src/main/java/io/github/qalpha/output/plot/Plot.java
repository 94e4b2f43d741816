package io.github.qalpha.output.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Rectangle;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.NumberFormat;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGraphics2D;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** A line chart, which JFreeChart draws beside others as one SVG picture. */
public final class Plot {
  /** Okabe and Ito's palette, which colour-blind readers can tell apart. */
  private static final List<String> COLOURS =
      List.of(
          "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888", "#882255");

  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 13);
  private static final int WIDE = 760;
  private static final int NARROW = 400;
  private static final int HEIGHT = 380;

  private final XYSeriesCollection data = new XYSeriesCollection();
  private final XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
  private final JFreeChart chart;

  /** What an axis shows, and how. */
  public record Axis(String label, boolean logarithmic) {
    private ValueAxis create() {
      NumberFormat numbers = NumberFormat.getInstance(Locale.ROOT);
      if (logarithmic) {
        LogAxis axis = new LogAxis(label);
        axis.setTickUnit(new NumberTickUnit(1, numbers, 9));
        axis.setMinorTickMarksVisible(true);
        axis.setNumberFormatOverride(numbers);
        return axis;
      }
      NumberAxis axis = new NumberAxis(label);
      axis.setAutoRangeIncludesZero(false);
      axis.setNumberFormatOverride(numbers);
      return axis;
    }
  }

  public Plot(String title, Axis x, Axis y) {
    chart = new JFreeChart(title, TITLE, new XYPlot(data, x.create(), y.create(), renderer), true);
    chart.setBackgroundPaint(Color.WHITE);
    renderer.setDefaultStroke(new BasicStroke(2));
    renderer.setAutoPopulateSeriesStroke(false);
    renderer.setAutoPopulateSeriesShape(false);
    chart.getXYPlot().setRangeMinorGridlinesVisible(true);
    chart.getXYPlot().setRangeMinorGridlinePaint(Color.LIGHT_GRAY);
  }

  public static Axis linear(String label) {
    return new Axis(label, false);
  }

  public static Axis logarithmic(String label) {
    return new Axis(label, true);
  }

  public void add(String line, double x, double y) {
    if (data.getSeriesIndex(line) < 0) {
      data.addSeries(new XYSeries(line));
    }
    data.getSeries(line).add(x, y);
  }

  /** Draws a vertical line. */
  public void markAtX(double x) {
    chart.getXYPlot().addDomainMarker(new ValueMarker(x));
  }

  /** As an element of a page. */
  public String inline() throws IOException {
    return svg(List.of(this), 1);
  }

  /** Writes the plots side by side. */
  public static void save(List<Plot> plots, Path svg) throws IOException {
    save(plots, plots.size(), svg);
  }

  /** Writes the plots in rows of so many. A line looks the same in all that have it. */
  public static void save(List<Plot> plots, int columns, Path svg) throws IOException {
    Files.writeString(svg, svg(plots, columns));
  }

  /** The colour of the line that was added as number {@code line}, counting from 0. */
  public static String colour(int line) {
    return COLOURS.get(line % COLOURS.size());
  }

  private static String svg(List<Plot> plots, int columns) throws IOException {
    int width = columns == 1 ? WIDE : NARROW;
    SVGGraphics2D canvas = new SVGGraphics2D(emptyDocument());
    Map<Object, Integer> numbers = new HashMap<>();
    for (int i = 0; i < plots.size(); i++) {
      Plot plot = plots.get(i);
      for (int line = 0; line < plot.data.getSeriesCount(); line++) {
        int number = numbers.computeIfAbsent(plot.data.getSeriesKey(line), name -> numbers.size());
        plot.renderer.setSeriesPaint(line, Color.decode(colour(number)));
      }
      // Whole powers of ten, so that at least two ticks have a label.
      if (plot.chart.getXYPlot().getRangeAxis() instanceof LogAxis y) {
        y.setRange(
            Math.pow(10, Math.floor(Math.log10(y.getLowerBound()))),
            Math.pow(10, Math.ceil(Math.log10(y.getUpperBound()))));
      }
      plot.chart.draw(
          canvas, new Rectangle(i % columns * width, i / columns * HEIGHT, width, HEIGHT));
    }
    Element root = canvas.getRoot();
    int rows = Math.ceilDiv(plots.size(), columns);
    root.setAttribute("viewBox", "0 0 " + columns * width + " " + rows * HEIGHT);
    StringWriter text = new StringWriter();
    canvas.stream(root, text);
    // Without the XML declaration, which a page may not hold.
    return text.toString().substring(text.toString().indexOf("<svg"));
  }

  private static Document emptyDocument() {
    try {
      return DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().newDocument();
    } catch (ParserConfigurationException e) {
      throw new AssertionError(e);
    }
  }
}
