package io.github.qalpha.output.plot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.parser.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlotTest {
  private static List<String> ticks(Plot.Axis axis, double... values) {
    return new Scale(axis, DoubleStream.of(values).summaryStatistics())
        .ticks().stream().map(BigDecimal::toPlainString).toList();
  }

  @Test
  void ticksAreRoundAndFew() {
    assertThat(ticks(Plot.linear("x"), 0.83, 0.99)).containsExactly("0.85", "0.90", "0.95");
    assertThat(ticks(Plot.logarithmic("y"), 400, 9000))
        .containsExactly("500", "1000", "2000", "5000", "10000");
    assertThat(ticks(Plot.logarithmic("y"), 1, 1e4))
        .containsExactly("1", "10", "100", "1000", "10000");
    assertThat(ticks(Plot.linear("x"), 1)).hasSizeBetween(2, 8);
    assertThat(ticks(Plot.logarithmic("y"), 3)).hasSizeBetween(2, 8);
  }

  @Test
  void aLineLooksTheSameInEveryPanelAndItsNameStaysText(@TempDir Path folder) throws IOException {
    Plot first = new Plot("first", Plot.linear("x"), Plot.linear("y"));
    Plot second = new Plot("second", Plot.linear("x"), Plot.linear("y"));
    first.add("a", 1, 1);
    first.add("<b> & c", 2, 2);
    second.add("<b> & c", 3, 3);
    Path file = folder.resolve("plots.svg");

    Plot.save(List.of(first, second), file);

    Document svg = Jsoup.parse(Files.readString(file), Parser.xmlParser());
    assertThat(svg.select("polyline").eachAttr("stroke"))
        .containsExactly(Plot.colour(0), Plot.colour(1), Plot.colour(1));
    assertThat(svg.select("text").eachText()).containsOnlyOnce("<b> & c");
  }
}
