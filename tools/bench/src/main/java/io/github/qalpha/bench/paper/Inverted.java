package io.github.qalpha.bench.paper;

import io.github.qalpha.bench.report.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The paper's experiments with lists, scaled to the base: it has a billion vectors. */
record Inverted(Split split, Path report) {
  private static final List<List<String>> METHODS =
      List.of(
          List.of("PQ-64", "pq,m=8,p=1"),
          List.of("PQ-72", "pq,m=8,k=512,p=1"),
          List.of("RVQ", "rvq,m=8,p=1"),
          List.of("Qα-PQ", "pq,m=8"),
          List.of("Qα-RVQ", "rvq,m=8"));

  private Table table(String title) {
    return new Table(
        split + ": " + title + "; times relative to the first row",
        "Method",
        "Search",
        "Bytes per vector",
        "R@1",
        "R@10",
        "R@100",
        "Time");
  }

  /** Few, long lists as in the paper, of which a few are visited. */
  void invertedFile() throws IOException {
    int lists = Math.clamp(split.base().size() / 2000, 32, 8192);
    String probes = "probes=" + Math.clamp(lists / 16, 4, 64);
    Rows rows = new Rows(table(lists + " lists"));
    for (List<String> method : METHODS) {
      rows.add(
          method.get(0),
          new CodedBase(split, method.get(1) + ",train=paper,lists=" + lists),
          probes);
    }
    CodedBase prunable = new CodedBase(split, "rvq,m=8,train=paper,prune=256,lists=" + lists);
    for (int atoms : new int[] {128, 8}) {
      rows.add("Qα-RVQ", prunable, probes + ",prune=" + atoms);
    }
    rows.table.printAndAppendTo(report);
  }

  /** About four vectors to a cell, as in the paper. */
  void multiIndex() throws IOException {
    int size = split.base().size();
    int centroids =
        Math.min((int) Math.sqrt(size / 4.0), (int) (2 * Math.sqrt(split.learn().rows())));
    Rows rows = new Rows(table("a multi-index of " + centroids + "² cells"));
    for (List<String> method : METHODS) {
      CodedBase coded = new CodedBase(split, method.get(1) + ",train=paper,imi=" + centroids);
      for (int share : new int[] {30, 100, 300}) {
        rows.add(method.get(0), coded, "t=" + Math.max(Outcome.MAX_R, size / share));
      }
    }
    rows.table.printAndAppendTo(report);
  }

  private static final class Rows {
    private final Table table;
    private double referenceSeconds;

    Rows(Table table) {
      this.table = table;
    }

    void add(String method, CodedBase coded, String search) throws IOException {
      double warming = coded.search(search).seconds();
      CodedBase.Timed timed = coded.search(search);
      double seconds = Math.min(warming, timed.seconds());
      referenceSeconds = referenceSeconds == 0 ? seconds : referenceSeconds;
      Outcome outcome = timed.outcome();
      table.row(
          method,
          search,
          coded.bytesPerVector(),
          outcome.recall(1),
          outcome.recall(10),
          outcome.recall(100),
          seconds / referenceSeconds);
    }
  }
}
