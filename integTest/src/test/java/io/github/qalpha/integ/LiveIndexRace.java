package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Searches ten segments with default mappings, warm and with the raw vectors evicted. */
final class LiveIndexRace {
  private static final int SEGMENTS = 10;
  private static final int MAX_DOCUMENTS = 50_000;
  private static final int TIMED_QUERIES = 200;
  private static final int WARM_ROUNDS = 5;

  private static final List<Map.Entry<String, String>> FORMATS =
      List.of(Map.entry("qalpha", Index.ENABLED), Map.entry("bbq_hnsw", Index.STOCK));

  private static final class Runner {
    final Index index;
    final RawVectorPages pages;
    final String candidates;
    final List<Long> warmNanos = new ArrayList<>();
    final List<Long> coldNanos = new ArrayList<>();
    long coldBytes;

    Runner(Index index, RawVectorPages pages, String candidates) {
      this.index = index;
      this.pages = pages;
      this.candidates = candidates;
    }

    String request(float[] query) {
      String effort = candidates.equals("default") ? "" : ",'num_candidates':" + candidates;
      return "{'_source':false,'knn':{'field':'v','k':10,'query_vector':%s%s}}"
          .formatted(Vectors.json(query), effort);
    }

    long time(float[] query) {
      String request = request(query);
      long start = System.nanoTime();
      index.search(request);
      return System.nanoTime() - start;
    }

    void runCold(float[] query) throws IOException {
      pages.evict();
      long before = pages.bytesRead();
      coldNanos.add(time(query));
      coldBytes += pages.bytesRead() - before;
    }
  }

  private final BenchmarkData data;
  private final List<Runner> runners = new ArrayList<>();

  LiveIndexRace(BenchmarkData all, Rest rest, Path nodeHome)
      throws IOException, ReflectiveOperationException {
    data = all.first(MAX_DOCUMENTS);
    for (Map.Entry<String, String> format : FORMATS) {
      Index index = build(new Index(() -> rest, format.getKey()), format.getValue());
      RawVectorPages pages = new RawVectorPages(index, nodeHome);
      runners.add(new Runner(index, pages, "default"));
      runners.add(new Runner(index, pages, "100"));
    }
  }

  private Index build(Index index, String settings) {
    index.create(settings + "," + Index.NO_MERGES, data.defaultField());
    int size = data.base().size();
    for (int segment = 0; segment < SEGMENTS; segment++) {
      index.load(segment * size / SEGMENTS, (segment + 1) * size / SEGMENTS, data::document);
    }
    assertThat(index.rest().get("/_cat/segments/" + index.name() + "?format=json"))
        .hasSize(SEGMENTS);
    return index;
  }

  /** The formats take turns query by query, so that other load on the machine affects all alike. */
  void run() throws IOException {
    List<float[]> timed = data.queries().stream().limit(TIMED_QUERIES).toList();
    for (int round = 0; round < WARM_ROUNDS; round++) {
      runners.forEach(runner -> runner.warmNanos.clear());
      for (float[] query : timed) {
        runners.forEach(runner -> runner.warmNanos.add(runner.time(query)));
      }
    }
    for (float[] query : timed) {
      for (Runner runner : runners) {
        runner.runCold(query);
      }
    }
    for (Runner runner : runners) {
      assertThat(runner.coldBytes).as("bytes read with the raw vectors evicted").isPositive();
      System.out.printf(
          "%-10s num_candidates %-7s: recall %.3f, cold %.0f KB, cold %.1f ms, warm %.2f ms%n",
          runner.index.name(),
          runner.candidates,
          data.recall(runner.index, runner::request),
          runner.coldBytes / 1024.0 / runner.coldNanos.size(),
          medianMillis(runner.coldNanos),
          medianMillis(runner.warmNanos));
    }
  }

  private static double medianMillis(List<Long> nanos) {
    return nanos.stream().sorted().toList().get(nanos.size() / 2) / 1e6;
  }
}
