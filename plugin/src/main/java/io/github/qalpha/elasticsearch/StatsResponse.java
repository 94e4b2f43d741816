package io.github.qalpha.elasticsearch;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.elasticsearch.action.support.DefaultShardOperationFailedException;
import org.elasticsearch.action.support.TransportAction;
import org.elasticsearch.action.support.broadcast.BroadcastResponse;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.xcontent.XContentBuilder;

/** The shards' figures, summed by index and field on the node that took the request. */
final class StatsResponse extends BroadcastResponse {
  private final Map<String, Map<String, FieldStats>> fieldsByIndex = new TreeMap<>();
  private final Map<String, Map<String, String>> nodesById = new TreeMap<>();

  StatsResponse(
      int total,
      int successful,
      int failed,
      List<ShardStats> shards,
      List<DefaultShardOperationFailedException> failures) {
    super(total, successful, failed, failures);
    for (ShardStats shard : shards) {
      Map<String, FieldStats> fields =
          fieldsByIndex.computeIfAbsent(shard.index(), index -> new TreeMap<>());
      shard.fields().forEach((path, stats) -> fields.merge(path, stats, FieldStats::add));
      nodesById.put(
          shard.nodeId(),
          new TreeMap<>(Map.of("name", shard.nodeName(), "kernels", shard.kernels())));
    }
  }

  @Override
  public void writeTo(StreamOutput out) {
    TransportAction.localOnly();
  }

  @Override
  protected void addCustomXContentFields(XContentBuilder json, Params params) throws IOException {
    json.startObject("indices");
    for (Map.Entry<String, Map<String, FieldStats>> index : fieldsByIndex.entrySet()) {
      json.startObject(index.getKey()).xContentValuesMap("fields", index.getValue()).endObject();
    }
    json.endObject().field("nodes", nodesById);
  }
}
