package io.github.qalpha.elasticsearch.stats;

import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.elasticsearch.action.support.DefaultShardOperationFailedException;
import org.elasticsearch.action.support.TransportAction;
import org.elasticsearch.action.support.broadcast.BroadcastResponse;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.xcontent.XContentBuilder;

/** The indices that need the plugin, with their shards' figures summed by field. */
public final class StatsResponse extends BroadcastResponse {
  static final String LEVEL = "level";
  static final String SHARDS = "shards";

  private record Entry(Set<String> reasons, Map<Integer, List<ShardStats>> copiesByShard) {
    Map<String, FieldStats> sums() {
      Map<String, FieldStats> sums = new TreeMap<>();
      copiesByShard.values().stream()
          .flatMap(List::stream)
          .forEach(
              copy ->
                  copy.fields()
                      .forEach(
                          (path, stats) ->
                              sums.computeIfAbsent(path, unused -> stats.emptySum())
                                  .add(stats, copy.primary())));
      return sums;
    }
  }

  private final Map<String, Entry> entriesByIndex = new TreeMap<>();
  private final Map<String, Map<String, String>> nodesById = new TreeMap<>();

  public StatsResponse(
      List<IndexMetadata> indices,
      int total,
      int successful,
      int failed,
      List<ShardStats> shards,
      List<DefaultShardOperationFailedException> failures) {
    super(total, successful, failed, failures);
    for (IndexMetadata index : indices) {
      for (String key : QalphaSettings.keysIn(index.getSettings())) {
        addReason(index.getIndex().getName(), "it has the setting [" + key + "]");
      }
    }
    for (ShardStats shard : shards) {
      if (shard.hasQalphaSegments()) {
        addReason(shard.index(), "it has segments in the Qalpha format");
      }
      nodesById.put(
          shard.nodeId(),
          new TreeMap<>(Map.of("name", shard.nodeName(), "kernels", shard.kernels())));
    }
    for (ShardStats shard : shards) {
      Entry entry = entriesByIndex.get(shard.index());
      if (entry != null) {
        entry.copiesByShard.computeIfAbsent(shard.shard(), id -> new ArrayList<>()).add(shard);
      }
    }
  }

  private void addReason(String index, String reason) {
    entriesByIndex
        .computeIfAbsent(index, name -> new Entry(new LinkedHashSet<>(), new TreeMap<>()))
        .reasons
        .add(reason);
  }

  @Override
  public void writeTo(StreamOutput out) {
    TransportAction.localOnly();
  }

  @Override
  protected void addCustomXContentFields(XContentBuilder json, Params params) throws IOException {
    json.startObject("indices");
    for (Map.Entry<String, Entry> index : entriesByIndex.entrySet()) {
      json.startObject(index.getKey())
          .stringListField("needs_plugin", index.getValue().reasons)
          .xContentValuesMap("fields", index.getValue().sums());
      if (SHARDS.equals(params.param(LEVEL))) {
        addShards(index.getValue(), json);
      }
      json.endObject();
    }
    json.endObject().field("nodes", nodesById);
  }

  /** In the shape of Elasticsearch's own {@code _stats?level=shards}. */
  private static void addShards(Entry index, XContentBuilder json) throws IOException {
    json.startObject(SHARDS);
    for (Map.Entry<Integer, List<ShardStats>> shard : index.copiesByShard.entrySet()) {
      json.startArray(shard.getKey().toString());
      for (ShardStats copy : shard.getValue()) {
        json.startObject()
            .startObject("routing")
            .field("primary", copy.primary())
            .field("node", copy.nodeId())
            .endObject()
            .xContentValuesMap("fields", new TreeMap<>(copy.fields()))
            .endObject();
      }
      json.endArray();
    }
    json.endObject();
  }
}
