package io.github.qalpha.bench.paper;

import io.github.qalpha.bench.report.Table;
import io.github.qalpha.core.quantizer.Pursuit;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.output.plot.Plot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The paper's experiments that search every vector. */
record Exhaustive(Split split, Path report) {
  private static final String PAPER = ",lists=1,train=paper";
  private static final int WEIGHT_BYTE = 256;

  /** Distortion, recall and relative times at 64 and 72 bits. */
  Plot equalBits() throws IOException {
    List<List<String>> methods =
        List.of(
            List.of("PQ", "64", "pq,m=8,p=1" + PAPER),
            List.of("Qα-PQ", "64", "pq,m=8,k=128" + PAPER),
            List.of("OPQ", "64", "opq,m=8,p=1" + PAPER),
            List.of("Qα-OPQ", "64", "opq,m=8,k=128" + PAPER),
            List.of("RVQ", "64", "rvq,m=8,p=1" + PAPER),
            List.of("Qα-RVQ", "64", "rvq,m=7" + PAPER),
            List.of("Qα-PQ, refined", "64", "pq,m=8,k=128,lists=1"),
            List.of("Qα-RVQ, refined", "64", "rvq,m=7,lists=1"),
            List.of("PQ", "72", "pq,m=8,k=512,p=1" + PAPER),
            List.of("Qα-PQ", "72", "pq,m=8" + PAPER),
            List.of("RVQ", "72", "rvq,m=9,p=1" + PAPER),
            List.of("Qα-RVQ", "72", "rvq,m=8" + PAPER));
    Table table =
        new Table(
            split + ": equal bits; times relative to PQ",
            "Method",
            "Bits",
            "Error",
            "Error / PQ's",
            "R@1",
            "R@10",
            "R@100",
            "Learn",
            "Index",
            "Search");
    Plot plot =
        new Plot(split.name() + ", 64 bits", Plot.logarithmic("R"), Plot.linear("Recall@R"));
    // Norms are stored, so that the scan is the paper's and their precision is no factor.
    String norm = ",norm=float";
    new CodedBase(split, methods.get(1).get(2) + norm).search("probes=1");
    double[] reference = {};
    for (List<String> method : methods) {
      CodedBase coded = new CodedBase(split, method.get(2) + norm);
      CodedBase.Timed timed = coded.search("probes=1");
      Outcome outcome = timed.outcome();
      double[] own = {outcome.error(), coded.learnSeconds(), coded.indexSeconds(), timed.seconds()};
      reference = reference.length == 0 ? own : reference;
      table.row(
          method.get(0),
          method.get(1),
          own[0],
          own[0] / reference[0],
          outcome.recall(1),
          outcome.recall(10),
          outcome.recall(100),
          own[1] / reference[1],
          own[2] / reference[2],
          own[3] / reference[3]);
      if (method.get(1).equals("64")) {
        outcome.plot(method.get(0), plot);
      }
    }
    table.printAndAppendTo(report);
    return plot;
  }

  /** What weights gain, what a byte keeps of that, and the fewest bits that gain anything. */
  void weights() throws IOException {
    Quantizers quantizers = new Quantizers(split.learn());
    Table table =
        new Table(
            split + ": weights; errors relative to no weights",
            "Structure",
            "M",
            "Error without",
            "Unquantized (α)",
            "One byte (Qα)",
            "Fewest bits that gain");
    for (boolean residual : new boolean[] {false, true}) {
      for (int m : new int[] {4, 8, 16}) {
        double plain = split.error(Quantizers.approximation(quantizers.of(residual, m, 1)));
        Quantizer weighted = quantizers.of(residual, m, WEIGHT_BYTE);
        table.row(
            residual ? "RVQ" : "PQ",
            m,
            plain,
            split.error(Pursuit.of(weighted)::approximateUnquantized) / plain,
            split.error(Quantizers.approximation(weighted)) / plain,
            fewestBits(
                bits ->
                    split.error(Quantizers.approximation(quantizers.of(residual, m, 1 << bits)))
                        < plain,
                residual));
      }
    }
    table.printAndAppendTo(report);
  }

  /** A bisection, up to the codebook that the training set can fill. */
  private String fewestBits(IntPredicate gains, boolean likelyOne) {
    int most =
        Math.min(
            16, Integer.numberOfTrailingZeros(Integer.highestOneBit(split.learn().rows() / 4)));
    int losing = 0;
    int gaining = most + 1;
    for (int bits = likelyOne ? 1 : most / 2; gaining - losing > 1; bits = (losing + gaining) / 2) {
      if (gains.test(bits)) {
        gaining = bits;
      } else {
        losing = bits;
      }
    }
    return gaining > most ? "over " + most : Integer.toString(gaining);
  }

  /** Recall@1 by cosine. Beyond 8 bytes Qα-PQ gives up an atom for its weight byte. */
  Plot codeSizes() throws IOException {
    Split unit = split.normalized();
    Quantizers quantizers = new Quantizers(unit.learn());
    List<String> names = List.of("PQ", "Qα-PQ", "RVQ", "Qα-RVQ");
    Table table =
        new Table(split + ": recall@1 by cosine", "Bytes", "PQ", "Qα-PQ", "RVQ", "Qα-RVQ");
    Plot plot = new Plot(split.name() + ", cosine", Plot.linear("Bytes"), Plot.linear("Recall@1"));
    for (int bytes : new int[] {8, 16, 24}) {
      List<Double> recalls =
          Stream.of(
                  quantizers.of(false, bytes, 1),
                  bytes == 8
                      ? quantizers.product(8, Quantizers.K / 2, WEIGHT_BYTE)
                      : quantizers.of(false, bytes - 1, WEIGHT_BYTE),
                  quantizers.of(true, bytes, 1),
                  quantizers.of(true, bytes - 1, WEIGHT_BYTE))
              .map(Quantizers::approximation)
              .map(
                  approximate ->
                      unit.recallAtOne(vectors -> approximate.apply(vectors).directions()))
              .toList();
      table.row(bytes, recalls.get(0), recalls.get(1), recalls.get(2), recalls.get(3));
      IntStream.range(0, names.size()).forEach(i -> plot.add(names.get(i), bytes, recalls.get(i)));
    }
    table.printAndAppendTo(report);
    return plot;
  }
}
