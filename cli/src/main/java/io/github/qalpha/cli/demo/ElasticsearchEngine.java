package io.github.qalpha.cli.demo;

import com.google.gson.JsonObject;
import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.eval.Workload;
import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The plugin's defaults over REST, on a throwaway local node. */
record ElasticsearchEngine(NodeSpec spec) implements Engine {
  private static final int BULK_SIZE = 1000;
  private static final int PASSES = 3;
  private static final String CREATE_INDEX =
      """
      {"settings": {"index.qalpha.enabled": true, "number_of_replicas": 0, "refresh_interval": -1},
       "mappings": {"properties": {"vector": {
         "type": "dense_vector", "dims": %s, "index_options": {"type": "hnsw"}}}}}""";
  private static final String SEARCH =
      """
      {"knn": {"field": "vector", "query_vector": %s, "k": %s, "num_candidates": 100},
       "_source": false}""";

  @Override
  public Outcome run(Workload workload, Progress progress) throws IOException {
    try (ElasticsearchNode node = ElasticsearchNode.create(spec);
        RestClient rest = progress.during("Starting Elasticsearch", () -> start(node))) {
      index(rest, workload.base(), progress);

      List<int[]> hits = List.of();
      long fastestNanos = Long.MAX_VALUE;
      try (Progress.Step step =
          progress.start("Searching", (long) PASSES * workload.queries().size())) {
        for (int pass = 0; pass < PASSES; pass++) {
          long start = System.nanoTime();
          hits = search(rest, workload.queries(), step);
          fastestNanos = Math.min(fastestNanos, System.nanoTime() - start);
        }
      }
      return outcome(rest, hits, hits.size() * 1e9 / fastestNanos);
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
      for (int first = 0; first < vectors.size(); first += BULK_SIZE) {
        StringBuilder bulk = new StringBuilder();
        for (int id = first; id < Math.min(vectors.size(), first + BULK_SIZE); id++) {
          bulk.append("{\"index\": {\"_id\": \"").append(id).append("\"}}\n");
          bulk.append("{\"vector\": ").append(Arrays.toString(vectors.get(id))).append("}\n");
          step.advance();
        }
        requireNoRejections(rest.send("POST", "/words/_bulk", bulk.toString()));
      }
    }
    progress.during(
        "Training and encoding",
        () -> {
          rest.send("POST", "/words/_refresh", "");
          return rest.send("POST", "/words/_forcemerge?max_num_segments=1", "");
        });
    rest.send("POST", "/words/_refresh", "");
  }

  private static void requireNoRejections(JsonObject bulkResponse) throws IOException {
    for (var item : bulkResponse.getAsJsonArray("items")) {
      JsonObject result = item.getAsJsonObject().getAsJsonObject("index");
      if (result.has("error")) {
        throw new IOException("Elasticsearch rejected a document: " + result.get("error"));
      }
    }
  }

  private static List<int[]> search(RestClient rest, List<float[]> queries, Progress.Step step)
      throws IOException {
    List<int[]> hits = new ArrayList<>();
    for (float[] query : queries) {
      JsonObject response =
          rest.send("POST", "/words/_search", SEARCH.formatted(Arrays.toString(query), Demo.K));
      hits.add(
          response.getAsJsonObject("hits").getAsJsonArray("hits").asList().stream()
              .mapToInt(hit -> hit.getAsJsonObject().get("_id").getAsInt())
              .toArray());
      step.advance();
    }
    return hits;
  }

  private static Outcome outcome(RestClient rest, List<int[]> hits, double queriesPerSecond)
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
    double bytes =
        field.get("code_size_in_bytes").getAsDouble()
            + field.get("dictionary_size_in_bytes").getAsDouble();
    return new Outcome(
        "elasticsearch",
        rest.requests(),
        hits,
        String.join("; ", field.getAsJsonObject("methods").keySet()),
        bytes / field.get("vectors").getAsDouble(),
        queriesPerSecond,
        node.get("kernels").getAsString());
  }
}
