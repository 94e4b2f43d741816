package io.github.qalpha.elasticsearch;

import java.io.IOException;
import java.util.Map;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.common.io.stream.Writeable;

/** What one copy of a shard reports. */
record ShardStats(
    String index, String nodeId, String nodeName, String kernels, Map<String, FieldStats> fields)
    implements Writeable {
  static ShardStats read(StreamInput in) throws IOException {
    return new ShardStats(
        in.readString(),
        in.readString(),
        in.readString(),
        in.readString(),
        in.readMap(FieldStats::new));
  }

  @Override
  public void writeTo(StreamOutput out) throws IOException {
    out.writeString(index);
    out.writeString(nodeId);
    out.writeString(nodeName);
    out.writeString(kernels);
    out.writeMap(fields, StreamOutput::writeWriteable);
  }
}
