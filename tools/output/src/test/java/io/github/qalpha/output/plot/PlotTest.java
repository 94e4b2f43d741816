package io.github.qalpha.output.plot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.parser.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlotTest {
  private static final String FIRST_COLOUR = "rgb(213,94,0)";
  private static final String SECOND_COLOUR = "rgb(0,114,178)";

  @TempDir Path folder;

  private Document saved(Plot... plots) throws IOException {
    Plot.save(List.of(plots), folder.resolve("plots.svg"));
    return Jsoup.parse(Files.readString(folder.resolve("plots.svg")), Parser.xmlParser());
  }

  @Test
  void ticksAreRoundNumbersNearTheValues() throws IOException {
    Plot plot = new Plot("", Plot.linear("x"), Plot.linear("y"));
    plot.add("a", 0.83, 400);
    plot.add("a", 0.99, 12_000);
    assertThat(saved(plot).select("text").eachText())
        .contains("0.85", "0.95", "1,000", "12,000")
        .doesNotContain("0.5", "20,000");
  }

  @Test
  void aLineLooksTheSameInEveryPanelAndItsNameStaysText() throws IOException {
    Plot first = new Plot("first", Plot.linear("x"), Plot.linear("y"));
    Plot second = new Plot("second", Plot.linear("x"), Plot.linear("y"));
    first.add("a", 1, 1);
    first.add("<b> & c", 2, 2);
    second.add("<b> & c", 3, 3);

    Document svg = saved(first, second);

    String secondPanel = svg.outerHtml().substring(svg.outerHtml().indexOf("second"));
    assertThat(svg.outerHtml()).contains(FIRST_COLOUR);
    assertThat(secondPanel).contains(SECOND_COLOUR).doesNotContain(FIRST_COLOUR);
    assertThat(svg.select("text").eachText()).contains("<b> & c");
  }
}
