package io.github.qalpha.cli.eval;

import static io.github.qalpha.output.Text.count;
import static io.github.qalpha.output.Text.format;

import io.github.qalpha.cli.eval.Evaluation.Point;
import io.github.qalpha.cli.eval.Evaluation.Result;
import io.github.qalpha.harness.Race;
import io.github.qalpha.input.Similarity;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
    // On unit vectors, all similarities rank alike.
    if (input.similarityGuessed() && input.similarity() != Similarity.COSINE) {
      lines.add(
          "The similarity is a guess, as the vectors are not of unit length; set it with --similarity.");
    }
    if (input.queriesHeldOut()) {
      lines.add(
          "Documents stand in for queries here. Real ones are often harder; pass some with --queries.");
    }
    if (evaluation.results().stream().anyMatch(Result::exactScan)) {
      lines.add("\"exact scan\" marks options that used no codes here, and so went untested.");
    }
    return lines;
  }

  String tableCaption() {
    return format(
        "Each format at its cheapest setting with recall@%d of at least %s, or else its most accurate",
        evaluation.k(), evaluation.targetRecall());
  }

  List<String> headings() {
    return List.of(
        "Format", "Setting", "Recall", "Queries/s", "Reads", "Search B", "Disk B", "Build s");
  }

  /** One for each format, and one more for the default if it is not at its format's best. */
  List<List<String>> rows() {
    List<List<String>> rows = new ArrayList<>();
    for (Result result : evaluation.results()) {
      Point untuned = result.untuned();
      if (result.isDefault()
          && !result.exactScan()
          && untuned != null
          && !untuned.equals(result.best())) {
        rows.add(row(result, untuned));
      }
      rows.add(row(result, result.best()));
    }
    return rows;
  }

  private static List<String> row(Result result, Point point) {
    return List.of(
        result.title(),
        result.exactScan() ? "exact scan" : searchSetting(result, point),
        format("%.3f", point.recall()),
        count(point.queriesPerSecond()),
        count(point.rawVectorsRead()),
        count(result.searchBytesPerVector()),
        count(result.diskBytesPerVector()),
        format("%.1f", result.buildSeconds()));
  }

  /** Without the options that the format's name already shows. */
  private static String searchSetting(Result result, Point point) {
    if (point.setting().equals(result.name())) {
      return result.isDefault() ? "the default" : "as given";
    }
    List<String> shown = List.of(result.name().split(","));
    return Stream.of(point.setting().split(","))
        .filter(part -> !shown.contains(part))
        .collect(Collectors.joining(","));
  }

  List<String> method() {
    int segments = evaluation.input().segments();
    return List.of(
        "Reads: raw vectors that a query reads; each is a disk read if they do not fit in memory.",
        "Search B: bytes per vector that searches need in memory. Disk B: with the raw vectors.",
        format(
            "Times are CPU time of one thread on %s; kernels: %s.",
            segments == 1 ? "one segment" : segments + " segments", evaluation.kernels()));
  }

  /** What to use and why, and how it compares with each peer, losses included. */
  List<String> verdict() {
    Recommendation recommendation = evaluation.recommendation();
    if (!recommendation.tested()) {
      return List.of(
          "No verdict: the default scans these vectors exactly, with no codes.",
          "exact".equals(results(Result::isDefault).getFirst().method())
              ? format(
                  "Try again with at least %,d vectors for each segment.",
                  Evaluator.LEAST_VECTORS_TO_TRAIN)
              : "Its codes cannot tell their neighbours apart, so it saves no memory on them.");
    }
    Result standard = results(Result::isDefault).getFirst();
    Predicate<Result> recommended =
        result -> result.best().setting().equals(recommendation.options());
    // Given options may spell out the default's best setting.
    Result ours = recommended.test(standard) ? standard : results(recommended).getFirst();
    List<String> lines = new ArrayList<>();
    lines.add(
        format(
            "The default gives recall@%d of %.3f.",
            evaluation.k(), Objects.requireNonNull(standard.untuned()).recall()));
    if (!recommendation.reachesTarget()) {
      lines.add(
          format(
              "No Qalpha setting reached the target; %s gave %.3f.",
              recommendation.options(), ours.best().recall()));
      lines.add("Try --options with more bytes, or with probes and rescore.");
      return lines;
    }
    lines.add(advice(ours, standard));
    results(result -> !result.isQalpha()).forEach(peer -> lines.add(compare(ours, peer)));
    return lines;
  }

  private List<Result> results(Predicate<Result> wanted) {
    return evaluation.results().stream().filter(wanted).toList();
  }

  private String advice(Result ours, Result standard) {
    String options = ours.best().setting();
    if (ours.isDefault()) {
      return ours.best().equals(ours.untuned())
          ? "Use it: nothing else that was tried is clearly better."
          : "Use " + options + ", which is the default aimed at your target.";
    }
    return standard.best().recall() < evaluation.targetRecall()
        ? "Use " + options + ": it reaches the target, and no setting of the default does."
        : "Use " + options + ": against the default it " + difference(ours, standard) + ".";
  }

  private String compare(Result ours, Result peer) {
    return peer.best().recall() < evaluation.targetRecall()
        ? peer.title() + " did not reach the target."
        : "Against " + peer.name() + " it " + difference(ours, peer) + ".";
  }

  private static String difference(Result ours, Result other) {
    double speed = ours.best().queriesPerSecond() / other.best().queriesPerSecond();
    double memory = other.searchBytesPerVector() / ours.searchBytesPerVector();
    double reads =
        Math.max(1, other.best().rawVectorsRead()) / Math.max(1, ours.best().rawVectorsRead());
    return format(
        "searches %s, needs %s memory, reads %s vectors and builds %s",
        ratio(speed, "faster", "slower", "about as fast"),
        ratio(memory, "less", "more", "about as much"),
        ratio(reads, "fewer", "more", "about as many"),
        ratio(other.buildSeconds() / ours.buildSeconds(), "faster", "slower", "about as fast"));
  }

  private static String ratio(double gain, String better, String worse, String level) {
    double factor = Math.max(gain, 1 / gain);
    return factor <= 1 + Race.AGREEMENT
        ? level
        : format("%.1fx %s", factor, gain >= 1 ? better : worse);
  }

  String mapping() {
    if (evaluation.recommendation().mapping() == null) {
      return format(
          "These options exceed the %d characters that a mapping's meta allows; shorten them.",
          Recommendation.MAX_META_LENGTH);
    }
    return "PUT /my-index\n" + evaluation.recommendation().mapping();
  }
}
