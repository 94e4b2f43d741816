package io.github.qalpha.cli.eval;

import static io.github.qalpha.cli.console.Text.count;
import static io.github.qalpha.cli.console.Text.format;

import io.github.qalpha.cli.eval.Evaluation.Result;
import java.util.ArrayList;
import java.util.List;

/** An evaluation in words, shared by the terminal's report and the page's. */
record Findings(Evaluation evaluation) {
  List<String> data() {
    Evaluation.Input input = evaluation.input();
    List<String> lines = new ArrayList<>();
    lines.add(
        format(
            "%s vectors of %d dimensions, %s similarity; %s queries%s.",
            count(input.vectors()),
            input.dimensions(),
            input.similarity(),
            count(input.queries()),
            input.queriesHeldOut() ? " held out from the file" : ""));
    if (input.sampled()) {
      lines.add(
          format(
              "This is a sample of the file's %,d rows; --sample all uses every one.",
              input.rows()));
    }
    if (evaluation.results().stream().anyMatch(Result::isExactScan)) {
      lines.add(
          "\"exact scan\" marks options that need more vectors to train, and so went untested.");
    }
    return lines;
  }

  String tableCaption() {
    return format(
        "Each format at its fastest setting with recall@%d of at least %s, or else its most accurate",
        evaluation.k(), evaluation.targetRecall());
  }

  List<String> headings() {
    return List.of("Format", "Setting", "Recall", "Queries/s", "Search B", "Disk B", "Build s");
  }

  List<String> row(Result result) {
    return List.of(
        result.title(),
        result.isExactScan() ? "exact scan" : searchSetting(result, result.best()),
        format("%.3f", result.best().recall()),
        count(result.best().queriesPerSecond()),
        count(result.searchBytesPerVector()),
        count(result.diskBytesPerVector()),
        format("%.1f", result.buildSeconds()));
  }

  /** Without the options that the format's name already shows. */
  static String searchSetting(Result result, Evaluation.Point point) {
    return point.setting().equals(result.name())
        ? "as given"
        : point.setting().replace(result.name() + ",", "");
  }

  List<String> method() {
    return List.of(
        "Search B: bytes per vector that searches need in memory. Disk B: with the raw vectors.",
        "Times are CPU time of one thread on one segment; kernels: " + evaluation.kernels() + ".");
  }

  /** How the recommended setting compares with each peer, losses included. */
  List<String> verdict() {
    String options = evaluation.recommendation().options();
    if (!evaluation.recommendation().reachesTarget()) {
      return List.of(
          "No Qalpha setting reached the target; " + options + " came closest.",
          "Try --options with more bytes, or with probes and rescore.");
    }
    Result ours =
        evaluation.results().stream()
            .filter(result -> result.best().setting().equals(options))
            .findFirst()
            .orElseThrow();
    List<String> lines = new ArrayList<>();
    lines.add("Qalpha's best setting for this target is " + options + ".");
    for (Result peer : evaluation.results()) {
      if (!peer.isQalpha()) {
        lines.add(compare(ours, peer));
      }
    }
    return lines;
  }

  private String compare(Result ours, Result peer) {
    if (peer.best().recall() < evaluation.targetRecall()) {
      return peer.title() + " did not reach the target.";
    }
    return format(
        "Against %s it searches %s, needs %s memory and builds %s.",
        peer.name(),
        ratio(ours.best().queriesPerSecond() / peer.best().queriesPerSecond(), "faster", "slower"),
        ratio(peer.searchBytesPerVector() / ours.searchBytesPerVector(), "less", "more"),
        ratio(peer.buildSeconds() / ours.buildSeconds(), "faster", "slower"));
  }

  private static String ratio(double gain, String better, String worse) {
    return format("%.1fx %s", Math.max(gain, 1 / gain), gain >= 1 ? better : worse);
  }

  String mapping() {
    if (evaluation.recommendation().mapping() == null) {
      return format(
          "These options exceed the %d characters that a mapping's meta allows; drop a key.",
          Recommendation.MAX_META_LENGTH);
    }
    return "PUT /my-index\n"
        + Recommendation.createIndexBody(
            evaluation.recommendation().options(),
            evaluation.input().dimensions(),
            evaluation.input().similarity());
  }
}
