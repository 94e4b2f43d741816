package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.node.ElasticsearchNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * A test on the cluster that test classes share, since a node takes long to start. They run in
 * order, while the classes with a node of their own run beside them.
 */
@Execution(ExecutionMode.SAME_THREAD)
@ExtendWith(NodeTestCase.SharedCluster.class)
abstract class NodeTestCase {
  @SuppressWarnings("NullAway.Init") // set before any other code of the test runs
  Cluster cluster;

  static final class SharedCluster implements BeforeAllCallback {
    @Override
    public void beforeAll(ExtensionContext context) {
      ((NodeTestCase) context.getRequiredTestInstance()).cluster =
          context
              .getRoot()
              .getStore(ExtensionContext.Namespace.GLOBAL)
              .computeIfAbsent(Cluster.class, type -> start(), Cluster.class);
    }

    private static Cluster start() {
      try {
        return new Cluster();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  Rest rest() {
    return cluster.rest();
  }

  Index index(String name) {
    return new Index(cluster::rest, name);
  }

  @AfterAll
  void deleteIndicesAndCheckLog() throws IOException {
    for (JsonNode index : rest().get("/_cat/indices?format=json&expand_wildcards=all")) {
      rest().delete("/" + index.get("index").asText());
    }
    checkLog(cluster.master());
  }

  /** A failed shard recovers by itself and a search outlives its listeners: only the log tells. */
  static void checkLog(ElasticsearchNode node) throws IOException {
    assertThat(Files.readAllLines(node.home().resolve("logs/qalpha.log")))
        .filteredOn(line -> line.contains("failed engine") || line.contains("Phase listener ["))
        .isEmpty();
  }
}
