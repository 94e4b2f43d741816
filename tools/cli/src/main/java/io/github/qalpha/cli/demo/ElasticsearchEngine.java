package io.github.qalpha.cli.demo;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import io.github.qalpha.node.RestClient;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The plugin's defaults over REST, on a throwaway local node. */
final class ElasticsearchEngine {
  private static final int PASSES = 3;
  private static final int MAX_LINES_SHOWN = 4;
  private static final Pattern LONG_VECTOR = Pattern.compile("\\[([^],]+, [^],]+), [^]]+]");

  private static final String CREATE_INDEX =
      """
      {"settings": {"index.qalpha.enabled": true, "number_of_replicas": 0, "refresh_interval": -1},
       "mappings": {"properties": {"vector": {
         "type": "dense_vector", "dims": %s, "index_options": {"type": "hnsw"}}}}}""";

  private static final String SEARCH =
      """
      {"knn": {"field": "vector", "query_vector": %s, "k": %s},
       "_source": false%s}""";

  private final RestClient rest;
  private final Map<String, Outcome.Request> shown = new LinkedHashMap<>();

  private ElasticsearchEngine(RestClient rest) {
    this.rest = rest;
  }

  static Outcome run(NodeSpec spec, Workload workload, Progress progress) throws IOException {
    try (ElasticsearchNode node = ElasticsearchNode.create(spec)) {
      ElasticsearchEngine engine = progress.during("Starting Elasticsearch", () -> start(node));
      try (Progress.Step step = progress.start("Indexing", workload.base().size())) {
        engine.index(workload.base(), step);
      }
      return progress.during("Searching", () -> engine.measure(workload.queries()));
    }
  }

  private static ElasticsearchEngine start(ElasticsearchNode node) throws IOException {
    node.start();
    return new ElasticsearchEngine(new RestClient(node.uri()));
  }

  private void index(List<float[]> vectors, Progress.Step step) throws IOException {
    send("GET", "/_cluster/health?wait_for_status=yellow&timeout=5m", "");
    send("PUT", "/words", CREATE_INDEX.formatted(vectors.getFirst().length));
    for (int segment = 1, id = 0; segment <= Demo.SEGMENTS; segment++) {
      StringBuilder bulk = new StringBuilder();
      for (; id < vectors.size() * segment / Demo.SEGMENTS; id++) {
        bulk.append("{\"index\": {\"_id\": \"").append(id).append("\"}}\n");
        bulk.append("{\"vector\": ").append(Arrays.toString(vectors.get(id))).append("}\n");
        step.advance();
      }
      send("POST", "/words/_bulk", bulk.toString());
      send("POST", "/words/_refresh", "");
    }
  }

  private Outcome measure(List<float[]> queries) throws IOException {
    long fastestNanos = Long.MAX_VALUE;
    for (int pass = 0; pass < PASSES; pass++) {
      long start = System.nanoTime();
      for (float[] query : queries) {
        search(query, "");
      }
      fastestNanos = Math.min(fastestNanos, System.nanoTime() - start);
    }
    // Apart from the timed passes, since a profile slows a search.
    List<Hits> hits = new ArrayList<>();
    for (float[] query : queries) {
      JsonNode response = search(query, ", \"profile\": true");
      int[] rows =
          response.path("hits").findValues("_id").stream().mapToInt(JsonNode::asInt).toArray();
      // The profile counts exact scores, so the raw vectors that were read.
      hits.add(
          new Hits(
              rows,
              response.requiredAt("/profile/shards/0/dfs/knn/0/vector_operations_count").asLong()));
    }
    JsonNode stats = send("GET", "/words/_qalpha/stats", "");
    JsonNode field = stats.requiredAt("/indices/words/fields/vector");
    double bytes =
        field.required("code_size_in_bytes").asDouble()
            + field.required("dictionary_size_in_bytes").asDouble();
    return new Outcome(
        "elasticsearch",
        List.copyOf(shown.values()),
        field.requiredAt("/segments/trained").asInt() + field.requiredAt("/segments/exact").asInt(),
        hits,
        commonest(field.required("methods")),
        bytes / field.required("vectors").asDouble(),
        queries.size() * 1e9 / fastestNanos,
        null,
        stats.required("nodes").findPath("kernels").asText());
  }

  private static String commonest(JsonNode counts) {
    return Collections.max(
            counts.properties(), Comparator.comparingLong(each -> each.getValue().asLong()))
        .getKey();
  }

  private JsonNode search(float[] query, String more) throws IOException {
    return send("POST", "/words/_search", SEARCH.formatted(Arrays.toString(query), Demo.K, more));
  }

  /** Keeps the first request of each kind to show. */
  private JsonNode send(String method, String path, String body) throws IOException {
    shown.computeIfAbsent(method + path, key -> new Outcome.Request(method, path, shorten(body)));
    return rest.call(method, path, body);
  }

  private static String shorten(String body) {
    String start = String.join("\n", body.lines().limit(MAX_LINES_SHOWN).toList());
    return LONG_VECTOR.matcher(start).replaceAll("[$1, ...]")
        + (body.lines().count() > MAX_LINES_SHOWN ? "\n..." : "");
  }
}
