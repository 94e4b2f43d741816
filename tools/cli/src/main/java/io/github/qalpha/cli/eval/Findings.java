package io.github.qalpha.cli.eval;

import static io.github.qalpha.output.Text.count;
import static io.github.qalpha.output.Text.format;

import io.github.qalpha.cli.eval.Evaluation.Point;
import io.github.qalpha.cli.eval.Evaluation.Result;
import io.github.qalpha.harness.CodeKind;
import io.github.qalpha.harness.Race;
import io.github.qalpha.output.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An evaluation in words, shared by the terminal's report and the page's. */
public record Findings(Evaluation evaluation) {
  private static final List<String> HEADINGS =
      List.of("Format", "Setting", "Recall", "Queries/s", "Reads", "Search B", "Disk B", "Build s");

  /** As it was given, not rounded. */
  String target() {
    return Double.toString(evaluation.targetRecall());
  }

  boolean anyExactScan() {
    return !results(Result::exactScan).isEmpty();
  }

  List<Result> untrained() {
    return results(result -> result.codes() == CodeKind.UNTRAINED);
  }

  List<String> table() {
    return Text.table(rows());
  }

  /** The headings, then each format at its best, and the default as it comes if that differs. */
  List<List<String>> rows() {
    List<List<String>> rows = new ArrayList<>(List.of(HEADINGS));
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

  /** What to use and why, and how it compares with each peer, losses included. */
  List<String> verdict() {
    Recommendation recommendation = evaluation.recommendation();
    Result standard = results(Result::isDefault).getFirst();
    if (!recommendation.tested()) {
      return List.of(
          "No verdict: the default scans these vectors exactly, with no codes.",
          standard.codes() == CodeKind.NONE
              ? "Its segments are too small to have any; try again with more vectors."
              : "Its codes cannot tell their neighbours apart, so it saves no memory on them.");
    }
    Predicate<Result> recommended =
        result -> result.best().setting().equals(recommendation.options());
    // Given options may spell out the default's best setting.
    Result ours = recommended.test(standard) ? standard : results(recommended).getFirst();
    List<String> lines = new ArrayList<>();
    double untuned = Objects.requireNonNull(standard.untuned()).recall();
    lines.add(format("The default gives recall@%d of %.3f.", evaluation.k(), untuned));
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
    results(result -> result.name().matches("auto,copies=[2-9]") && result.isRepresentative())
        .forEach(copies -> lines.addAll(trade(copies, standard)));
    return lines;
  }

  /** Memory for speed is the user's choice, so it is stated even where it is not recommended. */
  private List<String> trade(Result copies, Result standard) {
    if (copies.best().recall() < evaluation.targetRecall()) {
      return List.of(copies.title() + " did not reach the target.");
    }
    double codes = standard.best().codesScanned() / copies.best().codesScanned();
    return List.of(
        format("Against the default, %s %s.", copies.name(), difference(copies, standard)),
        format(
            "It keeps each code in several lists, and scans %s codes here; it gains most in large segments.",
            ratio(codes, "fewer", "more", "about as many")));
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
}
