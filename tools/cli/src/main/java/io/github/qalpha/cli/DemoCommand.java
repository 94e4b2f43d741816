package io.github.qalpha.cli;

import io.github.qalpha.cli.demo.Demo;
import io.github.qalpha.node.NodeSpec;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Templates;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Index and search a sample of WordNet definitions.",
    footer = {"  qalpha demo", "  qalpha demo --elasticsearch"})
final class DemoCommand extends Subcommand<Demo> {
  /** Set by a checkout's bin/qalpha, and not by the packaged launcher. */
  private static final String CHECKOUT_VARIABLE = "QALPHA_CHECKOUT";

  @Option(
      names = "--elasticsearch",
      description = "Run over REST on a throwaway local node, and show the requests.")
  private boolean elasticsearch;

  @Override
  Demo run(Progress progress) throws IOException {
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
  String text(Demo demo) {
    return Templates.fill("demo.txt", demo);
  }
}
