package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Prints build time, memory, reads and latency of the plugin beside the stock formats, on one node.
 */
class NodeBenchmark {
  private static final double TARGET_RECALL = 0.95;
  private static final int WARM_UP_DOCUMENTS = 5000;
  private static final int TIMED_ROUNDS = 3;
  private static final List<Integer> CANDIDATES =
      List.of(10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 130, 170, 220, 300, 500);

  private record Format(String name, String settings, String indexType, List<Double> oversamples) {}

  /** The plugin gets the index type that Elasticsearch picks by default at 384 dimensions. */
  private static final List<Format> FORMATS =
      List.of(
          new Format("qalpha", Index.ENABLED, "bbq_hnsw", List.of(0.0, 3.0)),
          new Format("bbq_hnsw", Index.STOCK, "bbq_hnsw", List.of(2.0, 3.0, 4.0, 6.0)),
          new Format("int8_hnsw", Index.STOCK, "int8_hnsw", List.of(0.0, 1.5, 2.0)));

  private record Search(Index index, int candidates, double oversample) {
    String request(float[] query) {
      return "{'_source':false,'knn':{%s,'rescore_vector':{'oversample':%s}}}"
          .formatted(Index.knn("v", Vectors.json(query), candidates), oversample);
    }
  }

  private record Finalist(Search search, double recall, List<Long> nanos) {}

  private final BenchmarkData data;

  NodeBenchmark() throws IOException {
    data = BenchmarkData.load();
  }

  @Test
  @Timeout(4 * 3600)
  void compareFormats() throws IOException {
    try (ElasticsearchNode node = newNode()) {
      node.start();
      Rest rest = new Rest(node.uri());
      rest.awaitGreen();
      for (Format format : FORMATS) {
        Index warmUp = create(rest, format, "warm-up");
        warmUp.load(0, WARM_UP_DOCUMENTS, data::document);
        warmUp.load(WARM_UP_DOCUMENTS, 2 * WARM_UP_DOCUMENTS, data::document).forceMerge(1);
        rest.delete(warmUp.path(""));
      }
      List<Finalist> finalists = new ArrayList<>();
      for (Format format : FORMATS) {
        Index index = build(rest, format);
        format.oversamples().forEach(each -> cheapest(index, each).ifPresent(finalists::add));
      }
      assertThat(finalists).as("settings that reach the target recall").isNotEmpty();
      time(finalists);
      finalists.forEach(NodeBenchmark::printLatency);
    }
  }

  @Test
  @Timeout(3600)
  void compareLiveIndices() throws IOException, ReflectiveOperationException {
    try (ElasticsearchNode node = newNode()) {
      node.start();
      Rest rest = new Rest(node.uri());
      rest.awaitGreen();
      new LiveIndexRace(data, rest, node.home()).run();
    }
  }

  private static ElasticsearchNode newNode() throws IOException {
    return ElasticsearchNode.create(NodeSpec.ofProject(Cluster.PROJECT).withHeap("2g"));
  }

  private Index create(Rest rest, Format format, String name) {
    return new Index(() -> rest, name).create(format.settings(), data.field(format.indexType()));
  }

  private Index build(Rest rest, Format format) {
    Index index = create(rest, format, format.name());
    double cpuBefore = cpuSeconds(rest);
    long start = System.nanoTime();
    index.load(0, data.base().size(), data::document);
    long loaded = System.nanoTime();
    index.forceMerge(1);
    System.out.printf(
        "%-10s bulk %.1f s, merge %.1f s, node CPU %.1f s%n",
        format.name(),
        (loaded - start) / 1e9,
        (System.nanoTime() - loaded) / 1e9,
        cpuSeconds(rest) - cpuBefore);

    JsonNode offHeap = rest.get(index.path("/_stats/dense_vector")).findValue("off_heap");
    long bytes =
        offHeap.get("total_size_bytes").asLong() - offHeap.get("total_vec_size_bytes").asLong();
    System.out.printf(
        "%-10s off heap without raw vectors: %.1f bytes per vector%n",
        format.name(), (double) bytes / data.base().size());
    if (format.settings().equals(Index.ENABLED)) {
      System.out.println(index.stats("v"));
    }
    return index;
  }

  private static double cpuSeconds(Rest rest) {
    return rest.get("/_nodes/stats/process").findValue("total_in_millis").asLong() / 1e3;
  }

  /** The fewest candidates that reach the target with an oversampling. */
  private Optional<Finalist> cheapest(Index index, double oversample) {
    for (int candidates : CANDIDATES) {
      // Elasticsearch raises fewer candidates to k times the oversampling.
      if (candidates >= 10 * oversample) {
        Search search = new Search(index, candidates, oversample);
        double recall = data.recall(index, search::request);
        if (recall >= TARGET_RECALL) {
          return Optional.of(new Finalist(search, recall, new ArrayList<>()));
        }
      }
    }
    return Optional.empty();
  }

  /** Takes turns request by request, so that other load on the machine affects all alike. */
  private void time(List<Finalist> finalists) {
    record Turn(Finalist finalist, int query) {}
    List<Turn> turns = new ArrayList<>();
    for (Finalist finalist : finalists) {
      IntStream.range(0, data.queries().size()).forEach(q -> turns.add(new Turn(finalist, q)));
    }
    Random random = new Random(1);
    for (int round = -1; round < TIMED_ROUNDS; round++) {
      Collections.shuffle(turns, random);
      for (Turn turn : turns) {
        Search search = turn.finalist().search();
        String request = search.request(data.queries().get(turn.query()));
        long start = System.nanoTime();
        search.index().search(request);
        if (round >= 0) {
          turn.finalist().nanos().add(System.nanoTime() - start);
        }
      }
    }
  }

  private static void printLatency(Finalist finalist) {
    List<Long> sorted = finalist.nanos().stream().sorted().toList();
    System.out.printf(
        "%-10s num_candidates %3d, oversample %.1f: recall %.3f, median %.2f ms, p99 %.2f ms%n",
        finalist.search().index().name(),
        finalist.search().candidates(),
        finalist.search().oversample(),
        finalist.recall(),
        sorted.get(sorted.size() / 2) / 1e6,
        sorted.get(sorted.size() * 99 / 100) / 1e6);
  }
}
