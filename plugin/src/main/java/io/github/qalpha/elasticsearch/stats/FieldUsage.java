package io.github.qalpha.elasticsearch.stats;

import io.github.qalpha.codec.QalphaHeapPart;
import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.elasticsearch.engine.SearchCounters;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.common.io.stream.Writeable;
import org.elasticsearch.common.unit.ByteSizeValue;
import org.elasticsearch.xcontent.XContentBuilder;

/**
 * The heap that a field's segments hold, and what its searches have done, on all copies of shards.
 */
final class FieldUsage implements Writeable {
  /** By a name for each part that is the same in all the segments of a node that share it. */
  private final Map<String, Long> heapParts = new HashMap<>();

  private final Set<String> models = new HashSet<>();
  private long searches;
  private long codesScanned;
  private long rawVectorsRead;
  private long exactScans;

  FieldUsage() {}

  FieldUsage(StreamInput in) throws IOException {
    heapParts.putAll(in.readMap(StreamInput::readVLong));
    models.addAll(in.readStringCollectionAsList());
    searches = in.readVLong();
    codesScanned = in.readVLong();
    rawVectorsRead = in.readVLong();
    exactScans = in.readVLong();
  }

  @Override
  public void writeTo(StreamOutput out) throws IOException {
    out.writeMap(heapParts, StreamOutput::writeVLong);
    out.writeStringCollection(models);
    out.writeVLong(searches);
    out.writeVLong(codesScanned);
    out.writeVLong(rawVectorsRead);
    out.writeVLong(exactScans);
  }

  void addSegment(QalphaSegmentStats segment, String nodeId) {
    for (QalphaHeapPart part : segment.heap()) {
      String name = nodeId + " " + part.hashCode();
      heapParts.put(name, part.bytes());
      if (part.isModel()) {
        models.add(name);
      }
    }
  }

  void addSearches(SearchCounters counters) {
    searches += counters.searches().sum();
    codesScanned += counters.codesScanned().sum();
    rawVectorsRead += counters.rawVectorsRead().sum();
    exactScans += counters.exactScans().sum();
  }

  /** Only the primaries' models are counted, as only their vectors are. */
  void add(FieldUsage other, boolean primary) {
    heapParts.putAll(other.heapParts);
    if (primary) {
      models.addAll(other.models);
    }
    searches += other.searches;
    codesScanned += other.codesScanned;
    rawVectorsRead += other.rawVectorsRead;
    exactScans += other.exactScans;
  }

  void addFields(XContentBuilder json) throws IOException {
    long heap = heapParts.values().stream().mapToLong(Long::longValue).sum();
    json.humanReadableField("heap_size_in_bytes", "heap_size", ByteSizeValue.ofBytes(heap))
        .field("models", models.size())
        .startObject("search")
        .field("total", searches)
        .field("codes_scanned", codesScanned)
        .field("raw_vectors_read", rawVectorsRead)
        .field("exact_scans", exactScans)
        .endObject();
  }
}
