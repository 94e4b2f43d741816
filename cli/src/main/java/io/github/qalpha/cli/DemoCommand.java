package io.github.qalpha.cli;

import static io.github.qalpha.cli.console.Text.format;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.console.TextTable;
import io.github.qalpha.cli.demo.Demo;
import io.github.qalpha.cli.demo.DemoResult;
import io.github.qalpha.cli.harness.ColdRun;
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
      return Demo.inLucene(progress);
    }
    String checkout = System.getenv(CHECKOUT_VARIABLE);
    if (checkout == null) {
      throw wrongArguments(
          "this package holds no Elasticsearch; run bin/qalpha in a checkout of the source");
    }
    return Demo.inElasticsearch(Path.of(checkout), progress);
  }

  @Override
  void print(DemoResult demo, PrintWriter out) {
    for (DemoResult.Request request : demo.requests()) {
      out.println(request.method() + " " + request.path());
      out.print(request.body().indent(2));
    }
    if (elasticsearch) {
      out.println();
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
    out.println(format("Recall@%d         %.3f against brute force", demo.k(), demo.recall()));
    out.println(
        format(
            "Bytes per vector  %.0f with dictionaries; the %,d of raw floats can stay on disk",
            demo.searchBytesPerVector(), demo.dimensions() * Float.BYTES));
    out.println(
        format(
            "Queries/s, warm   %,.0f %s",
            demo.queriesPerSecond(), elasticsearch ? "over REST, one at a time" : "on one core"));
    out.println(format("Raw vectors read  %.0f a query", demo.rawVectorsRead()));
    ColdRun cold = demo.cold();
    if (cold != null) {
      out.println(
          format(
              "Cold              %.0f KB and %.1f ms a query, with every raw vector on disk",
              cold.kilobytes(), cold.millis()));
    }
    out.println("Kernels           " + demo.kernels());
    out.println("Method            " + demo.method());
    out.println();
    out.println("Next, on your own vectors: qalpha eval FILE");
  }
}
