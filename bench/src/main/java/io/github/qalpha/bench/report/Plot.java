package io.github.qalpha.bench.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.Shape;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.imageio.ImageIO;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.plot.DefaultDrawingSupplier;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** A line chart, which is saved beside others as one picture. */
public final class Plot {
  private static final int WIDTH = 480;
  private static final int HEIGHT = 420;
  private static final Shape[] SHAPES = DefaultDrawingSupplier.createStandardSeriesShapes();
  private static final int[] COLOURS = {
    0xD55E00, 0x0072B2, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x555555, 0x882255
  };

  private final String title;
  private final NumberAxis x;
  private final NumberAxis y;
  private final XYSeriesCollection lines = new XYSeriesCollection();

  public Plot(String title, NumberAxis x, NumberAxis y) {
    this.title = title;
    this.x = x;
    this.y = y;
  }

  public static NumberAxis linear(String label) {
    NumberAxis axis = new NumberAxis(label);
    axis.setAutoRangeIncludesZero(false);
    return axis;
  }

  public static NumberAxis logarithmic(String label) {
    return new RoundLogAxis(label);
  }

  public void add(String line, double atX, double atY) {
    if (lines.getSeriesIndex(line) < 0) {
      lines.addSeries(new XYSeries(line));
    }
    lines.getSeries(line).add(atX, atY);
  }

  public static void save(List<Plot> plots, Path png) throws IOException {
    BufferedImage image =
        new BufferedImage(WIDTH * plots.size(), HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    List<Comparable<?>> legend = new ArrayList<>();
    for (int i = 0; i < plots.size(); i++) {
      plots.get(i).chart(legend).draw(canvas, new Rectangle(i * WIDTH, 0, WIDTH, HEIGHT));
    }
    canvas.dispose();
    ImageIO.write(image, "png", png.toFile());
  }

  /** A line looks the same in every chart that shares {@code legend}, which grows. */
  private JFreeChart chart(List<Comparable<?>> legend) {
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
    for (int line = 0; line < lines.getSeriesCount(); line++) {
      if (!legend.contains(lines.getSeriesKey(line))) {
        legend.add(lines.getSeriesKey(line));
      }
      int style = legend.indexOf(lines.getSeriesKey(line));
      renderer.setSeriesPaint(line, new Color(COLOURS[style % COLOURS.length]));
      renderer.setSeriesShape(line, SHAPES[style % SHAPES.length]);
      renderer.setSeriesStroke(line, new BasicStroke(1.8f));
    }
    JFreeChart chart =
        new JFreeChart(
            title,
            new Font(Font.SANS_SERIF, Font.BOLD, 15),
            new XYPlot(lines, x, y, renderer),
            true);
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(new RectangleInsets(4, 0, 0, 12));
    return chart;
  }
}
