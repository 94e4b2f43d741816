package io.github.qalpha.bench.report;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.axis.AxisState;
import org.jfree.chart.axis.LogarithmicAxis;
import org.jfree.chart.axis.NumberTick;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.TextAnchor;

/** A logarithmic axis labelled at 1, 2 and 5 times each power of ten, and not at powers alone. */
final class RoundLogAxis extends LogarithmicAxis {
  private static final long serialVersionUID = 1;

  RoundLogAxis(String label) {
    super(label);
  }

  @Override
  public List<NumberTick> refreshTicks(
      Graphics2D canvas, AxisState state, Rectangle2D area, RectangleEdge edge) {
    TextAnchor anchor =
        RectangleEdge.isLeftOrRight(edge) ? TextAnchor.CENTER_RIGHT : TextAnchor.TOP_CENTER;
    List<NumberTick> ticks = new ArrayList<>();
    for (long power = 1; power <= getUpperBound(); power *= 10) {
      for (long value : new long[] {power, 2 * power, 5 * power}) {
        if (getRange().contains((double) value)) {
          ticks.add(
              new NumberTick(value, String.format(Locale.ROOT, "%,d", value), anchor, anchor, 0));
        }
      }
    }
    return ticks;
  }
}
