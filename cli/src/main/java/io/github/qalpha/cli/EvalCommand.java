package io.github.qalpha.cli;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.eval.Contender;
import io.github.qalpha.cli.eval.Evaluation;
import io.github.qalpha.cli.eval.Evaluator;
import io.github.qalpha.cli.eval.HtmlReport;
import io.github.qalpha.cli.eval.Peer;
import io.github.qalpha.cli.eval.QalphaContender;
import io.github.qalpha.cli.eval.TextReport;
import io.github.qalpha.cli.eval.Workload;
import io.github.qalpha.cli.input.VectorFile;
import io.github.qalpha.core.QalphaOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "eval",
    description = "Compare Qalpha with Lucene's formats on your vectors.",
    footer = {
      "  qalpha eval embeddings.npy --report report.html",
      "  qalpha eval base.fvecs --queries query.fvecs --sample all --recall 0.99",
      "  qalpha eval glove.hdf5 --options pq,m=25 --options rvq,m=8 --peers none --json"
    })
final class EvalCommand extends VectorFileCommand<Evaluation> {
  private static final int MAX_K = 1000;
  private static final int MAX_QUERIES = 100_000;

  // The peers' graphs take most of the time, in proportion to vectors times dimensions.
  private static final int DEFAULT_VECTORS = 20_000;
  private static final int DEFAULT_VALUES = 16_000_000;

  @Option(
      names = "--sample",
      paramLabel = "N|all",
      converter = SampleSize.class,
      description = "Vectors to index. Default: 20000, fewer above 800 dimensions.")
  private @Nullable Integer sample;

  @Option(
      names = "--queries",
      paramLabel = "FILE",
      description = "Query vectors. Default: an HDF5 file's own; else rows held out from FILE.")
  private @Nullable Path queries;

  @Option(
      names = "--query-count",
      paramLabel = "N",
      description = "Most queries to run. Default: ${DEFAULT-VALUE}.")
  private int queryCount = 500;

  @Option(
      names = "-k",
      paramLabel = "N",
      description = "Neighbours per query. Default: ${DEFAULT-VALUE}.")
  private int k = 10;

  @Option(
      names = "--recall",
      paramLabel = "R",
      description = "Recall at which formats are compared. Default: ${DEFAULT-VALUE}.")
  private double recall = 0.95;

  @Option(
      names = "--options",
      paramLabel = "OPTIONS",
      description = "A Qalpha option string to try; repeat for more. Default: three of them.")
  private List<QalphaOptions> options = new ArrayList<>();

  @Option(
      names = "--peers",
      paramLabel = "NAME",
      split = ",",
      defaultValue = "hnsw,hnsw-8bit,hnsw-1bit",
      description =
          "Lucene formats: hnsw, hnsw-8bit, hnsw-4bit, hnsw-2bit, hnsw-1bit, or none. Default: ${DEFAULT-VALUE}.")
  private List<String> peers = new ArrayList<>();

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write one self-contained HTML page with plots.")
  private @Nullable Path report;

  @Override
  Evaluation run(Progress progress) throws IOException {
    checkArguments();
    try (VectorFile file = VectorFile.open(path)) {
      List<Contender> contenders = contenders(file);
      try (Workload workload = workload(file, progress)) {
        return new Evaluator(workload, recall, progress).evaluate(file, contenders);
      }
    }
  }

  @Override
  void print(Evaluation evaluation, PrintWriter out) {
    TextReport.print(evaluation, out);
  }

  @Override
  void afterPrinting(Evaluation evaluation) throws IOException {
    if (report != null) {
      AtomicFile.write(report, HtmlReport.render(evaluation));
    }
  }

  private void checkArguments() throws IOException {
    if (k < 1 || k > MAX_K) {
      throw wrongArguments("-k must be from 1 to " + MAX_K + ", not " + k);
    }
    if (queryCount < 1 || queryCount > MAX_QUERIES) {
      throw wrongArguments(
          "--query-count must be from 1 to " + MAX_QUERIES + ", not " + queryCount);
    }
    if (!(recall > 0 && recall <= 1)) {
      throw wrongArguments("--recall must be above 0 and at most 1, not " + recall);
    }
    if (sample != null && sample < k) {
      throw wrongArguments("--sample " + sample + " is too few vectors for -k " + k);
    }
    if (report != null) {
      checkOutput(report, queries == null ? List.of(path) : List.of(path, queries));
    }
  }

  private List<Contender> contenders(VectorFile file) {
    List<Contender> contenders = new ArrayList<>();
    for (QalphaOptions each :
        new LinkedHashSet<>(
            options.isEmpty() ? QalphaContender.defaultOptions(file.dimensions()) : options)) {
      checkFits(each, file);
      if (!each.keepsRawVectors()) {
        throw wrongArguments("--options " + each + ": eval cannot measure raw=off; leave it out");
      }
      contenders.add(new QalphaContender(each));
    }
    if (!peers.equals(List.of("none"))) {
      peers.stream().distinct().map(this::peerNamed).forEach(contenders::add);
    }
    return contenders;
  }

  private Peer peerNamed(String name) {
    for (Peer peer : Peer.values()) {
      if (peer.label().equals(name)) {
        return peer;
      }
    }
    List<String> names = Stream.of(Peer.values()).map(Peer::label).toList();
    throw wrongArguments("--peers takes 'none' alone or any of " + names + ", not '" + name + "'");
  }

  private Workload workload(VectorFile file, Progress progress) throws IOException {
    int defaultVectors = Math.min(DEFAULT_VECTORS, DEFAULT_VALUES / file.dimensions());
    Workload.Plan plan =
        new Workload.Plan(
            similarityOf(file),
            k,
            Objects.requireNonNullElse(sample, defaultVectors),
            queryCount,
            seed);
    if (queries == null && !file.hasQueries()) {
      return Workload.holdingOut(file, plan, progress);
    }
    try (VectorFile queryFile = VectorFile.openQueries(Objects.requireNonNullElse(queries, path))) {
      return Workload.withQueries(file, queryFile, plan, progress);
    }
  }
}
