package io.github.qalpha.cli;

import static io.github.qalpha.output.Text.format;

import io.github.qalpha.cli.demo.Demo;
import io.github.qalpha.cli.demo.DemoResult;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.node.NodeSpec;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.TextTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Index and search a sample of WordNet definitions.",
    footer = {"  qalpha demo", "  qalpha demo --elasticsearch"})
final class DemoCommand extends Subcommand<DemoResult> {
  /** Set by a checkout's bin/qalpha, and not by the packaged launcher. */
  private static final String CHECKOUT_VARIABLE = "QALPHA_CHECKOUT";

  @Option(
      names = "--elasticsearch",
      description = "Run over REST on a throwaway local node, and show the requests.")
  private boolean elasticsearch;

  @Override
  DemoResult run(Progress progress) throws IOException {
    if (!elasticsearch) {
      return Demo.run(null, progress);
    }
    String checkout = System.getenv(CHECKOUT_VARIABLE);
    if (checkout == null) {
      throw wrongArguments(
          "this package holds no Elasticsearch; run bin/qalpha in a checkout of the source");
    }
    return Demo.run(NodeSpec.ofProject(Path.of(checkout)), progress);
  }

  @Override
  void print(DemoResult demo, PrintWriter out) {
    if (elasticsearch) {
      printRequests(demo.requests(), out);
    }
    out.println(
        format(
            "Indexed %,d WordNet definitions (%d dimensions) in %d %s segments, and searched for %d others.%n",
            demo.vectors(),
            demo.dimensions(),
            demo.segments(),
            elasticsearch ? "Elasticsearch" : "Lucene",
            demo.queries()));
    TextTable words = new TextTable(2, List.of("Word", "Nearest by definition"));
    demo.neighbours()
        .forEach(each -> words.add(List.of(each.word(), String.join(", ", each.nearest()))));
    words.print(out);

    out.println();
    printFigures(demo, out);
    out.println();
    out.println("Next, on your own vectors: qalpha eval FILE");
  }

  private static void printRequests(List<DemoResult.Request> requests, PrintWriter out) {
    out.println("Sent to a throwaway local node (the first request of each kind):");
    out.println();
    for (DemoResult.Request request : requests) {
      out.println(request.method() + " " + request.path());
      out.print(request.body().indent(2));
    }
    out.println();
  }

  private void printFigures(DemoResult demo, PrintWriter out) {
    out.println(format("Recall@%d         %.3f against brute force", demo.k(), demo.recall()));
    out.println(
        format(
            "Bytes per vector  %.0f in memory; the raw vector's %,d can stay on disk",
            demo.searchBytesPerVector(), demo.dimensions() * Float.BYTES));
    String conditions =
        elasticsearch
            ? "over REST, one at a time, to a node that has just started"
            : "on one core, with the raw vectors in memory";
    out.println(format("Queries/s         %,.0f %s", demo.queriesPerSecond(), conditions));
    out.println(
        format(
            "Raw vectors read  %.0f a query, to rank the best candidates exactly",
            demo.rawVectorsRead()));
    ColdRun cold = demo.cold();
    if (cold != null) {
      out.println(
          format(
              "From disk         %.0f KB and %.1f ms a query, with no raw vector in memory",
              cold.kilobytes(), cold.millis()));
    }
    out.println("Kernels           " + demo.kernels());
    out.println("Method            " + demo.method());
  }
}
