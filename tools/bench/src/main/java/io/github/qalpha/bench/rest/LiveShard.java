package io.github.qalpha.bench.rest;

import com.google.gson.JsonObject;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.Similarity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;

/** An index of one shard, as regular refreshes and the default merges leave it. */
final class LiveShard {
  private static final int BULK_SIZE = 500;
  private static final int POLL_MILLIS = 100;

  private final NodeClient node;
  private final NodeCpu cpu;
  private final Format format;
  private final String path;
  private final List<Long> batchNanos = new ArrayList<>();
  private int vectors;
  private double cpuSeconds;

  private LiveShard(NodeClient node, NodeCpu cpu, Format format) {
    this.node = node;
    this.cpu = cpu;
    this.format = format;
    this.path = "/" + format.name().toLowerCase(Locale.ROOT);
  }

  /**
   * Loads a shard of each format. They take turns, batch by batch, so that a slow spell of the
   * machine hits all. Each document is tagged with the filters that it passes.
   */
  static List<LiveShard> load(
      NodeClient node,
      NodeCpu cpu,
      Set<Format> formats,
      Workload workload,
      List<RowFilter> filters,
      int refreshEvery)
      throws IOException, InterruptedException {
    List<LiveShard> shards =
        formats.stream().map(format -> new LiveShard(node, cpu, format)).toList();
    for (LiveShard shard : shards) {
      shard.create(workload);
    }
    int size = workload.base().size();
    for (int first = 0; first < size; first += refreshEvery) {
      int end = Math.min(size, first + refreshEvery);
      List<String> bulks = new ArrayList<>();
      for (int from = first; from < end; from += BULK_SIZE) {
        bulks.add(bulk(workload, filters, from, Math.min(end, from + BULK_SIZE)));
      }
      for (LiveShard shard : shards) {
        shard.add(bulks, end);
      }
    }
    for (LiveShard shard : shards) {
      shard.flush();
    }
    return shards;
  }

  private void add(List<String> bulks, int sizeAfter) throws IOException, InterruptedException {
    double start = cpu.seconds();
    long before = System.nanoTime();
    for (String bulk : bulks) {
      node.send("POST", path + "/_bulk?filter_path=errors,items.*.error", bulk);
    }
    node.send("POST", path + "/_refresh", "");
    batchNanos.add(System.nanoTime() - before);
    awaitMerges();
    cpuSeconds += cpu.seconds() - start;
    vectors = sizeAfter;
  }

  /** Writes the pages out, so that they can be evicted. The first flush may start a merge. */
  private void flush() throws IOException, InterruptedException {
    double start = cpu.seconds();
    for (int pass = 0; pass < 2; pass++) {
      node.send("POST", path + "/_flush", "");
      awaitMerges();
      node.send("POST", path + "/_refresh", "");
    }
    cpuSeconds += cpu.seconds() - start;
  }

  /** A merge that nothing else waits for would be throttled to a crawl. */
  private void create(Workload workload) throws IOException {
    node.send(
        "PUT",
        path,
        """
        {'settings': {%s 'number_of_replicas': 0, 'refresh_interval': -1, 'translog.flush_threshold_age': '1h',
                      'merge.scheduler.auto_throttle': false},
         'mappings': {'properties': {
           'tags': {'type': 'keyword'},
           'v': {'type': 'dense_vector', 'dims': %d, 'similarity': '%s', 'index_options': {'type': '%s'}}}}}
        """
            .formatted(
                format == Format.QALPHA ? "'index.qalpha.enabled': true," : "",
                workload.dimensions(),
                workload.similarity() == Similarity.EUCLIDEAN ? "l2_norm" : "cosine",
                format.indexType()));
  }

  private static String bulk(Workload workload, List<RowFilter> filters, int from, int to) {
    StringBuilder body = new StringBuilder();
    for (int row = from; row < to; row++) {
      StringJoiner tags = new StringJoiner(",");
      for (RowFilter filter : filters) {
        if (!filter.isNone() && filter.passes(row)) {
          tags.add("'" + filter.name() + "'");
        }
      }
      body.append("{'index':{'_id':'").append(row).append("'}}\n{'tags':[").append(tags);
      body.append("],'v':").append(NodeClient.base64(workload.base().get(row))).append("}\n");
    }
    return body.toString();
  }

  private void awaitMerges() throws IOException, InterruptedException {
    while (true) {
      JsonObject pool =
          node.get("/_nodes/stats/thread_pool?filter_path=**.merge", "merge").getAsJsonObject();
      if (pool.get("active").getAsInt() + pool.get("queue").getAsInt() == 0) {
        return;
      }
      Thread.sleep(POLL_MILLIS);
    }
  }

  NodeClient node() {
    return node;
  }

  Format format() {
    return format;
  }

  String path() {
    return path;
  }

  double cpuSeconds() {
    return cpuSeconds;
  }

  /** The median time to load and refresh one batch. */
  double batchMillis() {
    return batchNanos.stream().sorted().toList().get(batchNanos.size() / 2) / 1e6;
  }

  int segments() throws IOException {
    return node.get(path + "/_stats/segments", "count").getAsInt();
  }

  /** All files but the raw vectors; for Qalpha, its codes and the heap that its models hold. */
  double ramPerVector() throws IOException {
    JsonObject offHeap = node.get(path + "/_stats/dense_vector", "off_heap").getAsJsonObject();
    long heap =
        format == Format.QALPHA
            ? node.get(path + "/_qalpha/stats", "heap_size_in_bytes").getAsLong()
            : 0;
    long files =
        offHeap.get("total_size_bytes").getAsLong()
            - offHeap.get("total_vec_size_bytes").getAsLong();
    return (files + heap) / (double) vectors;
  }

  void delete() throws IOException {
    node.send("DELETE", path, "");
  }
}
