package io.github.qalpha.bench.rest;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.node.RestClient;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;

/** An index, as regular refreshes and the default merges leave it. */
final class LiveIndex {
  private static final int BULK_SIZE = 500;
  private static final int POLL_MILLIS = 100;

  private final RestClient node;
  private final NodeCpu cpu;
  private final Format format;
  private final int shards;
  private final String path;
  private final List<Long> batchNanos = new ArrayList<>();
  private double cpuSeconds;

  private LiveIndex(String name, RestClient node, NodeCpu cpu, Format format, int shards) {
    this.node = node;
    this.cpu = cpu;
    this.format = format;
    this.shards = shards;
    this.path = "/" + format.name().toLowerCase(Locale.ROOT) + "-" + name;
  }

  /** An index of each format, which need not exist yet. */
  static List<LiveIndex> named(
      String name, RestClient node, NodeCpu cpu, Set<Format> formats, int shards) {
    return formats.stream().map(format -> new LiveIndex(name, node, cpu, format, shards)).toList();
  }

  /**
   * Creates the indices anew, and loads them. They take turns, batch by batch, so that a slow spell
   * of the machine hits all. Each document is tagged with the filters that it passes.
   */
  static void load(
      List<LiveIndex> indices, Workload workload, List<RowFilter> filters, int refreshEvery)
      throws IOException, InterruptedException {
    for (LiveIndex index : indices) {
      index.create(workload);
    }
    int size = workload.base().size();
    for (int first = 0; first < size; first += refreshEvery) {
      int end = Math.min(size, first + refreshEvery);
      List<String> bulks = new ArrayList<>();
      for (int from = first; from < end; from += BULK_SIZE) {
        bulks.add(bulk(workload, filters, from, Math.min(end, from + BULK_SIZE)));
      }
      for (LiveIndex index : indices) {
        index.add(bulks);
      }
    }
    for (LiveIndex index : indices) {
      index.flush();
    }
  }

  private void add(List<String> bulks) throws IOException, InterruptedException {
    double start = cpu.seconds();
    long before = System.nanoTime();
    for (String bulk : bulks) {
      node.call("POST", path + "/_bulk?filter_path=errors,items.*.error", bulk);
    }
    node.call("POST", path + "/_refresh", "");
    batchNanos.add(System.nanoTime() - before);
    awaitMerges();
    cpuSeconds += cpu.seconds() - start;
  }

  /** Adds some rows, and returns the milliseconds of the refresh alone. */
  double timeRefresh(Workload workload, int from, int to) throws IOException {
    node.call("POST", path + "/_bulk", bulk(workload, List.of(), from, to));
    long before = System.nanoTime();
    node.call("POST", path + "/_refresh", "");
    return (System.nanoTime() - before) / 1e6;
  }

  /** Writes the pages out, so that they can be evicted. The first flush may start a merge. */
  private void flush() throws IOException, InterruptedException {
    double start = cpu.seconds();
    for (int pass = 0; pass < 2; pass++) {
      node.call("POST", path + "/_flush", "");
      awaitMerges();
      node.call("POST", path + "/_refresh", "");
    }
    cpuSeconds += cpu.seconds() - start;
  }

  /** A merge that nothing else waits for would be throttled to a crawl. */
  private void create(Workload workload) throws IOException {
    delete();
    node.call(
        "PUT",
        path,
        """
        {'settings': {%s 'number_of_shards': %d, 'number_of_replicas': 0, 'refresh_interval': -1,
                      'translog.flush_threshold_age': '1h', 'merge.scheduler.auto_throttle': false}}
        """
            .formatted(format == Format.QALPHA ? "'index.qalpha.enabled': true," : "", shards));
    map(format, workload);
    node.call(
        "GET",
        "/_cluster/health?wait_for_status=green&wait_for_events=languid&wait_for_no_relocating_shards",
        "");
  }

  void map(Format type, Workload workload) throws IOException {
    node.call(
        "PUT",
        path + "/_mapping",
        """
        {'properties': {
          'tags': {'type': 'keyword'},
          'v': {'type': 'dense_vector', 'dims': %d, 'similarity': '%s', 'index_options': {'type': '%s'}}}}
        """
            .formatted(
                workload.dimensions(),
                workload.similarity() == Similarity.EUCLIDEAN ? "l2_norm" : "cosine",
                type.indexType()));
  }

  void delete() throws IOException {
    node.call("DELETE", path + "?ignore_unavailable=true", "");
  }

  /** Elasticsearch's compact form of a float vector. */
  static String base64(float[] vector) {
    ByteBuffer bytes = ByteBuffer.allocate(vector.length * Float.BYTES);
    bytes.asFloatBuffer().put(vector);
    return "'" + Base64.getEncoder().encodeToString(bytes.array()) + "'";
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
      body.append("],'v':").append(LiveIndex.base64(workload.base().get(row))).append("}\n");
    }
    return body.toString();
  }

  private void awaitMerges() throws IOException, InterruptedException {
    String pools = "/_cat/thread_pool/merge?format=json&h=active,queue";
    while (node.call("GET", pools, "")
        .valueStream()
        .flatMap(JsonNode::valueStream)
        .anyMatch(tasks -> tasks.asInt() > 0)) {
      Thread.sleep(POLL_MILLIS);
    }
  }

  /** The first value of a key, at any depth of the answer of one of the index's routes. */
  JsonNode get(String route, String key) throws IOException {
    return node.call("GET", path + route, "").findPath(key);
  }

  /** 0 if the index does not exist. */
  int vectors() throws IOException {
    return get("/_count?ignore_unavailable=true", "count").asInt();
  }

  String uuid() throws IOException {
    return get("/_settings", "uuid").asText();
  }

  RestClient node() {
    return node;
  }

  Format format() {
    return format;
  }

  int shards() {
    return shards;
  }

  String path() {
    return path;
  }

  double cpuSeconds() {
    return cpuSeconds;
  }

  double firstBatchMillis() {
    return batchNanos.getFirst() / 1e6;
  }

  /** The median time to load and refresh one batch. */
  double batchMillis() {
    return batchNanos.stream().sorted().toList().get(batchNanos.size() / 2) / 1e6;
  }

  int segments() throws IOException {
    return get("/_stats/segments", "count").asInt();
  }

  /** All files but the raw vectors; for Qalpha, its codes and the heap that its models hold. */
  double ramPerVector() throws IOException {
    JsonNode offHeap = get("/_stats/dense_vector", "off_heap");
    long heap = get("/_qalpha/stats", "heap_size_in_bytes").asLong();
    long files =
        offHeap.get("total_size_bytes").asLong() - offHeap.get("total_vec_size_bytes").asLong();
    return (files + heap) / (double) vectors();
  }
}
