package io.github.qalpha.bench.rest;

import com.google.gson.JsonObject;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/**
 * One way to search a shard for one task.
 *
 * @param effort more members of the {@code knn} section, each after a comma
 */
record RestSearch(LiveShard shard, Task task, String label, String effort) {
  static final double TARGET = 0.95;

  private static final List<Integer> CANDIDATES =
      List.of(
          10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 130, 170, 220, 300, 400, 550, 750, 1000, 1500,
          2500);

  /**
   * Qalpha untuned; or a peer's settings that just reach the target, by rising oversampling, and if
   * none does, its greatest.
   */
  static List<RestSearch> finalists(LiveShard shard, Task task) throws IOException {
    if (shard.format().oversamples().isEmpty()) {
      return List.of(new RestSearch(shard, task, "untuned", ""));
    }
    List<RestSearch> finalists = new ArrayList<>();
    int most = CANDIDATES.getLast();
    for (double oversample : shard.format().oversamples()) {
      // Elasticsearch raises fewer candidates to k times the oversampling.
      int least = (int) (task.k() * oversample);
      int limit = most;
      List<Integer> ladder =
          CANDIDATES.stream().filter(count -> count >= least && count <= limit).toList();
      OptionalInt candidates = leastToReach(shard, task, ladder, oversample);
      if (candidates.isPresent()) {
        // More oversampling can win only with fewer candidates.
        most = candidates.getAsInt() - 1;
        finalists.add(tuned(shard, task, candidates.getAsInt(), oversample));
      }
    }
    return finalists.isEmpty()
        ? List.of(tuned(shard, task, most, shard.format().oversamples().getLast()))
        : finalists;
  }

  /**
   * Climbs in strides, since the top of the ladder is slow, and then steps back. Under a filter
   * recall can level off and then jump, so it climbs to the top.
   */
  private static OptionalInt leastToReach(
      LiveShard shard, Task task, List<Integer> ladder, double oversample) throws IOException {
    int below = -1;
    int above = ladder.size();

    while (above - below > 1) {
      int rung =
          above < ladder.size()
              ? (below + above) / 2
              : Math.min(below < 0 ? 0 : below + 4, above - 1);
      double recall = tuned(shard, task, ladder.get(rung), oversample).recall();
      if (recall >= TARGET) {
        above = rung;
      } else {
        below = rung;
      }
    }
    return above < ladder.size() ? OptionalInt.of(ladder.get(above)) : OptionalInt.empty();
  }

  private static RestSearch tuned(LiveShard shard, Task task, int candidates, double oversample) {
    return new RestSearch(
        shard,
        task,
        candidates + " candidates, oversample " + oversample,
        ",'num_candidates':%d,'rescore_vector':{'oversample':%s}"
            .formatted(candidates, oversample));
  }

  private String body(String fields, int query) {
    String tag = shard.format() == Format.FLAT ? "nothing" : task.filter().name();
    String filter =
        tag.equals(RowFilter.NONE.name()) ? "" : ",'filter':{'term':{'tags':'" + tag + "'}}";
    return "{%s,'knn':{'field':'v','k':%d,'query_vector':%s%s%s}}"
        .formatted(fields, task.k(), NodeClient.base64(task.queries().get(query)), effort, filter);
  }

  double recall() throws IOException {
    List<Hits> found = new ArrayList<>();
    for (int query = 0; query < task.queries().size(); query++) {
      JsonObject response =
          shard.node().send("POST", shard.path() + "/_search", body("'_source':false", query));
      int[] rows =
          response.getAsJsonObject("hits").getAsJsonArray("hits").asList().stream()
              .mapToInt(hit -> hit.getAsJsonObject().get("_id").getAsInt())
              .toArray();
      found.add(new Hits(rows, 0));
    }
    return Grade.of(found, task.truth()).recall();
  }

  /** Sends a search that fetches nothing, and returns its milliseconds. */
  double time(int query) throws IOException {
    String body = body("'stored_fields':'_none_'", query % task.queries().size());
    long start = System.nanoTime();
    shard.node().sendUnparsed("POST", shard.path() + "/_search", body);
    return (System.nanoTime() - start) / 1e6;
  }
}
