package io.github.qalpha.cli.eval;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.cli.eval.Evaluation.Point;
import io.github.qalpha.cli.eval.Evaluation.Result;
import io.github.qalpha.cli.input.Similarity;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Collections;
import java.util.List;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.junit.jupiter.api.Test;

class ReportTest {
  private static final Point FAST = new Point("pq,recall=0.8", 0.83, 9000);
  private static final Point GOOD = new Point("pq,recall=0.95", 0.96, 1000);
  private static final Point SLOW = new Point("pq,recall=0.99", 0.99, 400);

  private static Evaluation evaluation(String file, double target) {
    Point graph = new Point("candidates=30", 0.97, 4000);
    return new Evaluation(
        new Evaluation.Input(file, 1_000_000, 64, Similarity.COSINE, 20_000, true, 500, true),
        10,
        target,
        "scalar",
        List.of(
            new Result("qalpha", "pq", "pq,m=8", 30, 286, 2, GOOD, List.of(FAST, GOOD, SLOW)),
            new Result("lucene", "hnsw", null, 300, 300, 5, graph, List.of(graph))),
        Recommendation.of(GOOD.setting(), GOOD.recall() >= target, 64, Similarity.COSINE));
  }

  private static String text(Evaluation evaluation) {
    StringWriter out = new StringWriter();
    TextReport.print(evaluation, new PrintWriter(out));
    return out.toString();
  }

  @Test
  void prefersTheFastestOnTargetElseTheMostAccurate() {
    List<Point> curve = List.of(FAST, GOOD, SLOW);
    assertThat(Collections.max(curve, Point.preference(0.95))).isEqualTo(GOOD);
    assertThat(Collections.max(curve, Point.preference(1))).isEqualTo(SLOW);
  }

  @Test
  void statesLossesAsPlainlyAsWins() {
    assertThat(text(evaluation("a.npy", 0.95)))
        .contains(
            "Against hnsw it searches 4.0x slower, needs 10.0x less memory and builds 2.5x faster.");
    assertThat(text(evaluation("a.npy", 0.999)))
        .contains("No Qalpha setting reached the target")
        .doesNotContain("Against");
  }

  @Test
  void offersNoMappingThatElasticsearchWouldRefuse() {
    String options = "rvq,m=8,k=256,p=256,lists=1024,probes=16,rescore=4";
    assertThat(Recommendation.of(options, true, 64, Similarity.COSINE).mapping()).isNotNull();
    assertThat(Recommendation.of(options + "0", true, 64, Similarity.COSINE).mapping()).isNull();
  }

  @Test
  void usersTextStaysText() throws IOException {
    String name = "</title><script>alert(1)</script><img src=x onerror='a'>&amp;\"{{k}}.npy";
    Document page = Jsoup.parse(HtmlReport.render(evaluation(name, 0.95)));
    assertThat(page.title()).isEqualTo("Qalpha on " + name);
    assertThat(page.expectFirst("h1").text()).isEqualTo("Qalpha on " + name);
    assertThat(page.select("script, link, [src], [href]")).isEmpty();
    assertThat(text(evaluation("a\033[2J\n.npy", 0.95))).startsWith("a\\u001b[2J\\u000a.npy");
  }

  @Test
  void plotsEveryPointInsideTheAxes() throws IOException {
    Document page = Jsoup.parse(HtmlReport.render(evaluation("a.npy", 0.95)));
    List<Element> circles = page.select("circle");
    List<Integer> xs = circles.stream().map(c -> Integer.valueOf(c.attr("cx"))).toList();
    List<Integer> ys = circles.stream().map(c -> Integer.valueOf(c.attr("cy"))).toList();
    assertThat(xs).containsExactly(105, 560, 665, 595);
    assertThat(ys).allMatch(y -> y > 0 && y < 340);
    assertThat(List.of(ys.get(0), ys.get(3), ys.get(1), ys.get(2))).isSorted();
    assertThat(page.select(".bar").eachAttr("style").getFirst()).startsWith("width: 10%");
  }
}
