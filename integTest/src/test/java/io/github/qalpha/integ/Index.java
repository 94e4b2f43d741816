package io.github.qalpha.integ;

import static java.net.HttpURLConnection.HTTP_CLIENT_TIMEOUT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/**
 * The calls that tests make on an index.
 *
 * @param node gives the client anew for each call, since a restart changes the port
 */
record Index(Supplier<Rest> node, String name) {
  static final String ENABLED = "'index.qalpha.enabled':true";
  static final String STOCK = "'index.codec':'default'";
  static final String NO_MERGES = "'index.merge.policy.segments_per_tier':100";
  static final String VECTOR = "'v':{'type':'dense_vector','dims':384}";

  private static final int BULK_SIZE = 1000;

  /** By default a write flushes if the last flush is a minute old. An hour is the most allowed. */
  private static final String NO_CLOCK =
      "'refresh_interval':-1,'translog.flush_threshold_age':'1h'";

  /** Creates an index that no clock refreshes or flushes, so that tests decide its segments. */
  Index create(String settings, String properties) {
    String replicas = settings.contains("number_of_replicas") ? "" : ",'number_of_replicas':0";
    rest()
        .put(
            path("?timeout=15m"),
            "{'settings':{%s,%s%s},'mappings':{'properties':{%s}}}"
                .formatted(settings, NO_CLOCK, replicas, properties));
    return this;
  }

  Rest rest() {
    return node.get();
  }

  String path(String suffix) {
    return "/" + name + suffix;
  }

  static String bulkBody(int from, int to, IntFunction<String> document) {
    StringBuilder body = new StringBuilder();
    for (int id = from; id < to; id++) {
      body.append("{'index':{'_id':'").append(id).append("'}}\n");
      body.append(document.apply(id)).append('\n');
    }
    return body.toString();
  }

  /** Indexes the documents with ids in a range, then refreshes. */
  Index load(int from, int to, IntFunction<String> document) {
    for (int start = from; start < to; start += BULK_SIZE) {
      rest().post(path("/_bulk"), bulkBody(start, Math.min(to, start + BULK_SIZE), document));
    }
    return refresh();
  }

  Index load(int from, int to) {
    return load(from, to, Vectors::document);
  }

  Index refresh() {
    rest().post(path("/_refresh"), "");
    return this;
  }

  Index forceMerge(int segments) {
    rest().post(path("/_forcemerge?max_num_segments=" + segments), "");
    return refresh();
  }

  void update(String settings) {
    rest().put(path("/_settings?timeout=15m"), "{" + settings + "}");
  }

  /** Changes settings that may be static. */
  Rest.Response reopenWith(String settings) {
    return rest().send("PUT", path("/_settings?timeout=15m&reopen=true"), "{" + settings + "}");
  }

  /** Waits for all shards, but not beyond the first that fails to start. */
  Index awaitGreen() {
    String health = "/_cluster/health" + path("?wait_for_status=green&timeout=200ms");
    String shards = "/_cat/shards" + path("?format=json&h=unassigned.reason,unassigned.details");
    while (rest().send("GET", health, "").status() == HTTP_CLIENT_TIMEOUT) {
      assertThat(rest().get(shards).toString()).doesNotContain("ALLOCATION_FAILED");
    }
    return this;
  }

  /** Why the statistics of the whole cluster list this index; empty if they do not. */
  List<String> needsPlugin() {
    JsonNode reasons = rest().get("/_qalpha/stats").get("indices").path(name).path("needs_plugin");
    return reasons.valueStream().map(JsonNode::asText).toList();
  }

  Rest.Response putMapping(String properties) {
    return rest().send("PUT", path("/_mapping?timeout=15m"), "{'properties':{" + properties + "}}");
  }

  int count() {
    return rest().get(path("/_count")).get("count").asInt();
  }

  JsonNode stats(String field) {
    return rest().get(path("/_qalpha/stats")).get("indices").get(name).get("fields").get(field);
  }

  int segments(String field, String kind) {
    return stats(field).get("segments").get(kind).asInt();
  }

  /** The names of the vector formats in the segments, as Elasticsearch itself reports them. */
  List<String> formats() {
    return rest().get(path("/_segments?vector_formats=true")).findValues("attributes").stream()
        .flatMap(attributes -> attributes.propertyStream().map(Map.Entry::getKey))
        .filter(key -> key.endsWith("VectorsFormat"))
        .distinct()
        .toList();
  }

  JsonNode search(String body) {
    return rest().post(path("/_search"), body);
  }

  /** The scores of a search's hits by id, best first. */
  Map<Integer, Float> hits(String body) {
    return hitsOf(search(body));
  }

  static Map<Integer, Float> hitsOf(JsonNode response) {
    Map<Integer, Float> hits = new LinkedHashMap<>();
    for (JsonNode hit : response.at("/hits/hits")) {
      hits.put(hit.get("_id").asInt(), hit.get("_score").floatValue());
    }
    return hits;
  }

  /** The inside of a {@code knn} object that asks for ten hits of 100 candidates. */
  static String knn(float[] query) {
    return knn("v", Vectors.json(query), 100);
  }

  static String knn(String field, String vector, int candidates) {
    return "'field':'%s','query_vector':%s,'k':10,'num_candidates':%d"
        .formatted(field, vector, candidates);
  }

  /** Recall@10 of the sample's queries, on an index that holds the given rows. */
  double recall(IntPredicate rows) {
    return recall(rows, "");
  }

  double recall(IntPredicate rows, String parameters) {
    long found = 0;
    for (float[] query : Vectors.QUERIES) {
      String body = "{'_source':false,'knn':{" + knn(query) + "}}";
      Map<Integer, Float> hits = hitsOf(rest().post(path("/_search" + parameters), body));
      found += Vectors.nearest(query, rows).stream().filter(hits::containsKey).count();
    }
    return found / (10.0 * Vectors.QUERIES.size());
  }
}
