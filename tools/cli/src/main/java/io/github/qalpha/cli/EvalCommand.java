package io.github.qalpha.cli;

import io.github.qalpha.cli.eval.Candidate;
import io.github.qalpha.cli.eval.Evaluation;
import io.github.qalpha.cli.eval.Evaluator;
import io.github.qalpha.cli.eval.Findings;
import io.github.qalpha.cli.eval.Page;
import io.github.qalpha.cli.eval.Sample;
import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.harness.Peer;
import io.github.qalpha.input.InvalidInputException;
import io.github.qalpha.input.ModelFile;
import io.github.qalpha.input.VectorFile;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Templates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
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
  private static final int MAX_SEGMENTS = 1000;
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
      names = "--query-column",
      paramLabel = "NAME",
      description =
          "The column of --queries, or else of FILE, that holds them. Default: as --column, or the only one.")
  private @Nullable String queryColumn;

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
      description =
          "Qalpha options to try beside the default; repeat for more. Default: three usual ones.")
  private List<QalphaOptions> options = new ArrayList<>();

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description = "A model from 'qalpha train' to try beside the default; repeat for more.")
  private List<Path> models = new ArrayList<>();

  @Option(
      names = "--segments",
      paramLabel = "N",
      description = "Equal segments in each index. Default: up to 5, each large enough to train.")
  private @Nullable Integer segments;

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
    VectorFile file = open(paths(), selection(), progress);
    List<Candidate> candidates = candidates(file);
    List<Peer> chosenPeers = chosenPeers();
    try (Sample drawn = draw(file, progress)) {
      int vectors = drawn.workload().base().size();
      int parts = segments == null ? Evaluator.usualSegments(vectors) : Math.min(segments, vectors);
      Evaluation.Input input = drawn.describe(file, similarityIsGuessed(file), parts);
      return new Evaluator(drawn.workload(), k, recall, progress)
          .evaluate(input, candidates, chosenPeers);
    }
  }

  @Override
  String text(Evaluation evaluation) {
    return Templates.fill("report.txt", new Findings(evaluation));
  }

  @Override
  void afterPrinting(Evaluation evaluation) throws IOException {
    if (report != null) {
      Files.writeString(report, Templates.fill("report.html", new Page(new Findings(evaluation))));
    }
  }

  private void checkArguments() throws IOException {
    checkRange("-k", k, MAX_K);
    checkRange("--query-count", queryCount, MAX_QUERIES);
    checkRange("--segments", segments, MAX_SEGMENTS);
    if (!(recall > 0 && recall <= 1)) {
      throw wrongArguments("--recall must be above 0 and at most 1, not " + recall);
    }
    if (sample != null && sample < k) {
      throw wrongArguments("--sample " + sample + " is too few vectors for -k " + k);
    }
    if (report != null) {
      checkOutput(report, Stream.concat(models.stream(), Stream.ofNullable(queries)).toList());
    }
  }

  private List<Candidate> candidates(VectorFile file) throws IOException {
    List<Candidate> candidates = new ArrayList<>();
    for (QalphaOptions each :
        options.isEmpty() && models.isEmpty()
            ? Candidate.usualOptions(file.dimensions())
            : options) {
      checkFits(each, file);
      if (!each.keepsRawVectors()) {
        throw wrongArguments("--options " + each + ": eval cannot measure raw=off; leave it out");
      }
      candidates.add(Candidate.of(each));
    }
    for (Path each : new LinkedHashSet<>(models)) {
      Candidate candidate = Candidate.of(fittingModel(each, file), each);
      if (candidates.stream().anyMatch(other -> other.name().equals(candidate.name()))) {
        throw wrongArguments("two models are called " + each.getFileName() + "; rename one");
      }
      candidates.add(candidate);
    }
    candidates.add(Candidate.DEFAULT);
    Set<String> seen = new HashSet<>();
    return candidates.stream().filter(candidate -> seen.add(candidate.name())).toList();
  }

  private QalphaModel fittingModel(Path modelFile, VectorFile file) throws IOException {
    QalphaModel model = ModelFile.load(modelFile);
    try {
      model.checkFits(file.dimensions(), similarityOf(file).function());
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(modelFile, String.valueOf(e.getMessage()));
    }
    return model;
  }

  private List<Peer> chosenPeers() {
    return peers.equals(List.of("none"))
        ? List.of()
        : peers.stream().distinct().map(this::peerNamed).toList();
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

  private Sample draw(VectorFile file, Progress progress) throws IOException {
    int usual =
        Math.clamp(
            DEFAULT_VALUES / file.dimensions(), Evaluator.LEAST_VECTORS_TO_TRAIN, DEFAULT_VECTORS);
    Sample.Plan plan =
        new Sample.Plan(similarityOf(file), k, sample == null ? usual : sample, queryCount, seed);
    if (queries == null && queryColumn == null && !file.hasQueries()) {
      return Sample.holdingOut(file, plan, progress);
    }
    List<Path> queryPaths = queries == null ? paths() : List.of(queries);
    VectorFile queryFile =
        open(queryPaths, selection().forQueries(queryColumn, file.dimensions()), progress);
    return Sample.withQueries(file, queryFile, plan, progress);
  }
}
