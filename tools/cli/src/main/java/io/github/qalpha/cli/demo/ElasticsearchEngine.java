package io.github.qalpha.cli.demo;

import com.google.gson.JsonObject;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The plugin's defaults over REST, on a throwaway local node. */
record ElasticsearchEngine(NodeSpec spec) implements Engine {
  /** Few enough that one bulk is large enough to train on, should the node flush after it. */
  private static final int BULKS_PER_SEGMENT = 3;

  private static final int PASSES = 3;
  private static final String CREATE_INDEX =
      """
      {"settings": {"index.qalpha.enabled": true, "number_of_replicas": 0, "refresh_interval": -1},
       "mappings": {"properties": {"vector": {
         "type": "dense_vector", "dims": %s, "index_options": {"type": "hnsw"}}}}}""";
  private static final String SEARCH =
      """
      {"knn": {"field": "vector", "query_vector": %s, "k": %s},
       "_source": false%s}""";

  @Override
  public Outcome run(Workload workload, Task task, Progress progress) throws IOException {
    try (ElasticsearchNode node = ElasticsearchNode.create(spec);
        RestClient rest = progress.during("Starting Elasticsearch", () -> start(node))) {
      index(rest, workload.base(), progress);

      List<float[]> queries = task.queries();
      long fastestNanos = Long.MAX_VALUE;
      try (Progress.Step step = progress.start("Searching", (PASSES + 1L) * queries.size())) {
        for (int pass = 0; pass < PASSES; pass++) {
          long start = System.nanoTime();
          for (float[] query : queries) {
            search(rest, query, "");
            step.advance();
          }
          fastestNanos = Math.min(fastestNanos, System.nanoTime() - start);
        }
        // Apart from the timed passes, since a profile slows a search.
        List<Hits> hits = new ArrayList<>();
        for (float[] query : queries) {
          hits.add(hits(search(rest, query, ", \"profile\": true")));
          step.advance();
        }
        return outcome(rest, hits, queries.size() * 1e9 / fastestNanos);
      }
    }
  }

  private static RestClient start(ElasticsearchNode node) throws IOException {
    node.start();
    return new RestClient(node.uri());
  }

  private static void index(RestClient rest, List<float[]> vectors, Progress progress)
      throws IOException {
    rest.send("GET", "/_cluster/health?wait_for_status=yellow&timeout=5m", "");
    rest.send("PUT", "/words", CREATE_INDEX.formatted(vectors.getFirst().length));
    try (Progress.Step step = progress.start("Indexing", vectors.size())) {
      int bulks = Demo.SEGMENTS * BULKS_PER_SEGMENT;
      for (int sent = 1, id = 0; sent <= bulks; sent++) {
        StringBuilder bulk = new StringBuilder();
        for (; id < vectors.size() * sent / bulks; id++) {
          bulk.append("{\"index\": {\"_id\": \"").append(id).append("\"}}\n");
          bulk.append("{\"vector\": ").append(Arrays.toString(vectors.get(id))).append("}\n");
          step.advance();
        }
        requireNoRejections(rest.send("POST", "/words/_bulk", bulk.toString()));
        if (sent % BULKS_PER_SEGMENT == 0) {
          rest.send("POST", "/words/_refresh", "");
        }
      }
    }
  }

  private static void requireNoRejections(JsonObject bulkResponse) throws IOException {
    for (var item : bulkResponse.getAsJsonArray("items")) {
      JsonObject result = item.getAsJsonObject().getAsJsonObject("index");
      if (result.has("error")) {
        throw new IOException("Elasticsearch rejected a document: " + result.get("error"));
      }
    }
  }

  private static JsonObject search(RestClient rest, float[] query, String more) throws IOException {
    return rest.send(
        "POST", "/words/_search", SEARCH.formatted(Arrays.toString(query), Demo.K, more));
  }

  /** A profile's vector operations are the exact scores, so the raw vectors that were read. */
  private static Hits hits(JsonObject response) {
    int[] rows =
        response.getAsJsonObject("hits").getAsJsonArray("hits").asList().stream()
            .mapToInt(hit -> hit.getAsJsonObject().get("_id").getAsInt())
            .toArray();
    JsonObject shard =
        response.getAsJsonObject("profile").getAsJsonArray("shards").get(0).getAsJsonObject();
    JsonObject knn = shard.getAsJsonObject("dfs").getAsJsonArray("knn").get(0).getAsJsonObject();
    return new Hits(rows, knn.get("vector_operations_count").getAsLong());
  }

  private static String commonest(JsonObject vectorsByMethod) {
    return Collections.max(
        vectorsByMethod.keySet(),
        Comparator.comparingLong(method -> vectorsByMethod.get(method).getAsLong()));
  }

  private static Outcome outcome(RestClient rest, List<Hits> hits, double queriesPerSecond)
      throws IOException {
    JsonObject stats = rest.send("GET", "/words/_qalpha/stats", "");
    JsonObject field =
        stats
            .getAsJsonObject("indices")
            .getAsJsonObject("words")
            .getAsJsonObject("fields")
            .getAsJsonObject("vector");
    JsonObject node =
        stats.getAsJsonObject("nodes").asMap().values().iterator().next().getAsJsonObject();
    JsonObject segments = field.getAsJsonObject("segments");
    double bytes =
        field.get("code_size_in_bytes").getAsDouble()
            + field.get("dictionary_size_in_bytes").getAsDouble();
    return new Outcome(
        "elasticsearch",
        rest.requests(),
        segments.get("trained").getAsInt() + segments.get("exact").getAsInt(),
        hits,
        commonest(field.getAsJsonObject("methods")),
        bytes / field.get("vectors").getAsDouble(),
        queriesPerSecond,
        null,
        node.get("kernels").getAsString());
  }
}
