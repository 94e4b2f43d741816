package io.github.qalpha.cli.eval;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.cli.eval.Evaluation.Point;
import io.github.qalpha.cli.eval.Evaluation.Result;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.harness.CodeKind;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.output.Templates;
import java.nio.file.Path;
import java.util.List;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  private static final Point UNTUNED = new Point("auto", 0.875, 9000, 20, 500);
  private static final Point GOOD = new Point("auto,recall=0.98", 0.96, 1000, 30, 900);
  private static final Point SLOW = new Point("auto,recall=0.99", 0.99, 400, 50, 2000);
  private static final Result DEFAULT =
      new Result(
          "qalpha",
          "auto",
          "pq,m=8",
          30,
          286,
          2,
          GOOD,
          List.of(UNTUNED, GOOD, SLOW),
          UNTUNED,
          false,
          CodeKind.TRAINED);

  private static Evaluation.Input input(String file) {
    return new Evaluation.Input(
        file, 1_000_000, 64, Similarity.COSINE, 20_000, true, 500, true, true, 5);
  }

  private static Evaluation evaluation(String file, double target) {
    Point graph = new Point("candidates=30", 0.97, 4000, 900, 0);
    return new Evaluation(
        input(file),
        10,
        target,
        "scalar",
        List.of(
            DEFAULT,
            new Result(
                "lucene", "hnsw", null, 300, 300, 2.1, graph, List.of(graph), null, false, null)),
        Recommendation.of(DEFAULT, Candidate.DEFAULT, target, input(file)));
  }

  private static Result other(
      String name, double recall, double bytes, double speed, double reads) {
    Point point = new Point(name, recall, speed, reads, 300);
    return new Result(
        "qalpha", name, name, bytes, 300, 1, point, List.of(point), point, false, CodeKind.TRAINED);
  }

  private static Result untrained(String name, double bytes) {
    return new Result(
        "qalpha", name, name, bytes, 300, 1, GOOD, List.of(GOOD), GOOD, false, CodeKind.UNTRAINED);
  }

  private static Document page(Evaluation evaluation) {
    return Jsoup.parse(Templates.fill("report.html", new Page(new Findings(evaluation))));
  }

  private static String verdictOn(Result... results) {
    Result chosen = Verdict.choose(List.of(results), 0.95);
    Recommendation advice = Recommendation.of(chosen, Candidate.DEFAULT, 0.95, input("a.npy"));
    return text(new Evaluation(input("a.npy"), 10, 0.95, "scalar", List.of(results), advice));
  }

  private static String text(Evaluation evaluation) {
    return Templates.fill("report.txt", new Findings(evaluation));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        // The default has recall 0.96, 30 bytes, 1,000 queries/s and 30 reads.
        "rvq           | 0.95 | 0.951 | 75 | 1070 | 30 | false",
        "rvq           | 0.95 | 0.951 | 28 | 1400 | 30 | false",
        "rvq           | 0.95 | 0.951 | 19 |  700 | 40 | true",
        "rvq           | 0.95 | 0.951 | 19 |  400 | 40 | false",
        "rvq           | 0.95 | 0.951 | 19 |  700 | 90 | false",
        "rvq           | 0.95 | 0.940 | 19 | 3000 | 30 | false",
        "rvq           | 0.95 | 0.951 | 40 | 2500 | 30 | true",
        "rvq           | 0.95 | 0.951 | 75 | 2500 | 30 | false",
        "rvq           | 0.98 | 0.990 | 75 |  100 | 90 | true",
        "auto,raw=int8 | 0.95 | 0.951 | 30 | 2500 | 30 | false"
      })
  void onlyWhatIsClearlyBetterDisplacesTheDefault(
      String name,
      double target,
      double recall,
      double bytes,
      double speed,
      double reads,
      boolean wins) {
    Result challenger = other(name, recall, bytes, speed, reads);
    assertThat(Verdict.choose(List.of(challenger, DEFAULT), target))
        .isSameAs(wins ? challenger : DEFAULT);
  }

  @Test
  void showsTheDefaultEvenWhenItFallsShort() {
    assertThat(text(evaluation("a.npy", 0.95)))
        .containsPattern("Qalpha auto +the default +0.875")
        .containsPattern("Qalpha auto +recall=0.98 +0.960")
        .contains("The default gives recall@10 of 0.875.", "Use auto,recall=0.98");
  }

  @Test
  void theDefaultIsNotComparedWithItselfUnderAnotherName() {
    assertThat(verdictOn(other(GOOD.setting(), 0.96, 30, 1000, 30), DEFAULT))
        .contains("Use auto,recall=0.98, which is the default aimed at your target.");
  }

  @Test
  void saysWhatCopiesBuyAndCostButLeavesTheChoice() {
    assertThat(verdictOn(DEFAULT, other("auto,copies=2", 0.96, 57, 2500, 30)))
        .contains("Use auto,recall=0.98", "scans 3.0x fewer codes")
        .contains(
            "Against the default, auto,copies=2 searches 2.5x faster, needs 1.9x more memory");
    assertThat(verdictOn(DEFAULT, other("auto,copies=2", 0.94, 57, 2500, 30)))
        .contains("Qalpha auto,copies=2 did not reach the target.");
  }

  @Test
  void untrainedCodesNeitherWinNorLose() {
    assertThat(Verdict.choose(List.of(untrained("rvq", 10), DEFAULT), 0.95)).isSameAs(DEFAULT);
    assertThat(
            verdictOn(
                untrained("auto", 100),
                untrained("auto,copies=2", 100),
                other("rvq", 0.96, 10, 1000, 30)))
        .contains("get untrained codes under auto; auto,copies=2.\n", "4,096 vectors", "Use it")
        .doesNotContain("Against the default");
    assertThat(verdictOn(DEFAULT)).doesNotContain("untrained");
  }

  @Test
  void statesLossesAsPlainlyAsWins() {
    assertThat(text(evaluation("a.npy", 0.95)))
        .contains(
            "Against hnsw it searches 4.0x slower, needs 10.0x less memory, reads 30.0x fewer vectors",
            "and builds about as fast.");
    assertThat(text(evaluation("a.npy", 0.999)))
        .contains("No Qalpha setting reached the target")
        .doesNotContain("Against");
  }

  @Test
  void offersNoMappingThatElasticsearchWouldRefuse() {
    String options = "rvq,m=8,k=256,p=256,lists=1024,probes=16,rescore=4";
    assertThat(recommending(options).mapping()).isNotNull();
    assertThat(recommending(options + "0").mapping()).isNull();
    assertThat(verdictOn(DEFAULT, other(options + "0", 0.96, 10, 1000, 30)))
        .contains("exceed the 50 characters")
        .doesNotContain("PUT");
  }

  private static Recommendation recommending(String options) {
    return Recommendation.of(other(options, 1, 1, 1, 1), Candidate.DEFAULT, 1, input("a.npy"));
  }

  @Test
  void aModelIsRecommendedByItsFile() {
    Candidate model =
        new Candidate(QalphaOptions.AUTO, Path.of("my/a.qalpha"), QalphaVectorsFormat::new);
    assertThat(model.nameAimingAt(0.98)).isEqualTo("model=a.qalpha,recall=0.98");
    assertThat(model.java(model.nameAimingAt(0.98)))
        .isEqualTo(
            "QalphaVectorsFormat.of(QalphaModel.load(Path.of(\"my/a.qalpha\")), \"recall=0.98\")");
    assertThat(model.java(model.name()))
        .isEqualTo("QalphaVectorsFormat.of(QalphaModel.load(Path.of(\"my/a.qalpha\")))");
  }

  @Test
  void usersTextStaysText() {
    String name = "</title><script>alert(1)</script><img src=x onerror='a'>&amp;\"{{k}}.npy";
    Document page = page(evaluation(name, 0.95));
    assertThat(page.title()).isEqualTo("Qalpha on " + name);
    assertThat(page.expectFirst("h1").text()).isEqualTo("Qalpha on " + name);
    assertThat(page.select("script, link, [src], [href]")).isEmpty();
    assertThat(text(evaluation("a\033[2J\n.npy", 0.95))).startsWith("a\\u001b[2J\\u000a.npy");
  }

  @Test
  void plotsEveryFormatOnAxesThatSpanItsPoints() {
    Document page = page(evaluation("a.npy", 0.95));
    assertThat(page.select("svg text").eachText())
        .contains("Qalpha auto", "Lucene hnsw", "Recall@10", "0.88", "0.99");
    assertThat(page.select("tr")).hasSize(4);
    assertThat(page.select(".bar").eachAttr("style").getFirst()).startsWith("width: 10%");
  }
}
