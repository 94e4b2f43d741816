package io.github.qalpha.bench.rest;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import io.github.qalpha.node.RestClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;

/**
 * One way to search an index for one task.
 *
 * @param effort more members of the {@code knn} section, each after a comma
 */
record RestSearch(LiveIndex index, Task task, String label, String effort) {
  static final double TARGET = 0.95;

  private static final List<Integer> CANDIDATES =
      List.of(
          10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 130, 170, 220, 300, 400, 550, 750, 1000, 1500,
          2500);

  /**
   * Qalpha untuned; or a peer's settings that just reach the target, by rising oversampling, and if
   * none does, its greatest.
   */
  static List<RestSearch> finalists(LiveIndex index, Task task) throws IOException {
    if (index.format().oversamples(index.shards()).isEmpty()) {
      return List.of(new RestSearch(index, task, "untuned", ""));
    }
    List<RestSearch> finalists = new ArrayList<>();
    int most = CANDIDATES.getLast();
    for (double oversample : index.format().oversamples(index.shards())) {
      // Elasticsearch raises fewer candidates to k times the oversampling.
      int least = (int) (task.k() * oversample);
      int limit = most;
      List<Integer> ladder =
          CANDIDATES.stream().filter(count -> count >= least && count <= limit).toList();
      OptionalInt candidates = leastToReach(index, task, ladder, oversample);
      if (candidates.isPresent()) {
        // More oversampling can win only with fewer candidates.
        most = candidates.getAsInt() - 1;
        finalists.add(tuned(index, task, candidates.getAsInt(), oversample));
      }
    }
    return finalists.isEmpty()
        ? List.of(tuned(index, task, most, index.format().oversamples(index.shards()).getLast()))
        : finalists;
  }

  /**
   * Climbs in strides, since the top of the ladder is slow, and then steps back. Each stride gains
   * less than the last, so it gives up once one gains less than half of what is missing. Under a
   * filter recall can level off and then jump, so it climbs to the top.
   */
  private static OptionalInt leastToReach(
      LiveIndex index, Task task, List<Integer> ladder, double oversample) throws IOException {
    int below = -1;
    int above = ladder.size();
    double last = 0;

    while (above - below > 1) {
      int rung =
          above < ladder.size()
              ? (below + above) / 2
              : Math.min(below < 0 ? 0 : below + 4, above - 1);
      double recall = tuned(index, task, ladder.get(rung), oversample).grade().recall();
      if (recall >= TARGET) {
        above = rung;
      } else if (above == ladder.size()
          && task.filter().isNone()
          && recall - last < (TARGET - recall) / 2
          && below > 0) {
        break;
      } else {
        below = rung;
        last = recall;
      }
    }
    return above < ladder.size() ? OptionalInt.of(ladder.get(above)) : OptionalInt.empty();
  }

  private static RestSearch tuned(LiveIndex index, Task task, int candidates, double oversample) {
    return new RestSearch(
        index,
        task,
        candidates + " candidates, oversample " + oversample,
        ",'num_candidates':%d,'rescore_vector':{'oversample':%s}"
            .formatted(candidates, oversample));
  }

  private String body(String fields, int query) {
    String tag = index.format() == Format.FLAT ? "nothing" : task.filter().name();
    String filter =
        tag.equals(RowFilter.NONE.name()) ? "" : ",'filter':{'term':{'tags':'" + tag + "'}}";
    return "{%s,'size':%d,'knn':{'field':'v','k':%<d,'query_vector':%s%s%s}}"
        .formatted(fields, task.k(), LiveIndex.base64(task.queries().get(query)), effort, filter);
  }

  /** The work comes from the plugin's statistics, and so is 0 for a peer. */
  Grade grade() throws IOException {
    JsonNode before = index.get("/_qalpha/stats", "search");
    int queries = task.queries().size();
    List<Hits> found = new ArrayList<>();
    for (int query = 0; query < queries; query++) {
      JsonNode hits =
          index.node().call("POST", index.path() + "/_search", body("'_source':false", query));
      found.add(new Hits(hits.findValues("_id").stream().mapToInt(JsonNode::asInt).toArray(), 0));
    }
    JsonNode after = index.get("/_qalpha/stats", "search");
    ToDoubleFunction<String> mean =
        key -> (after.path(key).asDouble() - before.path(key).asDouble()) / queries;
    return new Grade(
        Grade.of(found, task.truth()).recall(),
        mean.applyAsDouble("raw_vectors_read"),
        mean.applyAsDouble("codes_scanned"));
  }

  /** Sends a search that fetches nothing, and returns its milliseconds. */
  double time(RestClient node, int query) throws IOException {
    String body = body("'stored_fields':'_none_'", query % task.queries().size());
    long start = System.nanoTime();
    node.send("POST", index.path() + "/_search", body);
    return (System.nanoTime() - start) / 1e6;
  }
}
