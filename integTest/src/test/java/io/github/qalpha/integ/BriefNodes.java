package io.github.qalpha.integ;

import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Nodes that end before optimizing Elasticsearch's own code would pay. Not for benchmarks. */
final class BriefNodes {
  private static final String ONLY_VECTOR_CODE =
      """
      [{match: ["io/github/qalpha/*.*", "org/apache/lucene/internal/vectorization/*.*",
                "jdk/incubator/vector/*.*"],
        c2: {Exclude: false}},
       {match: "*.*", c2: {Exclude: true}}]
      """;

  private BriefNodes() {}

  static ElasticsearchNode create(NodeSpec spec) throws IOException {
    ElasticsearchNode node = ElasticsearchNode.create(spec);
    Path folder = Files.createDirectories(node.home().resolve("config/jvm.options.d"));
    Path directives = Files.writeString(folder.resolve("directives.json"), ONLY_VECTOR_CODE);
    Files.write(
        folder.resolve("brief.options"),
        List.of(
            "-XX:-AlwaysPreTouch",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:CompilerDirectivesFile=" + directives));
    return node;
  }
}
