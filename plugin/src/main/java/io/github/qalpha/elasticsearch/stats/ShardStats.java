package io.github.qalpha.elasticsearch.stats;

import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.elasticsearch.engine.EngineChoice;
import io.github.qalpha.elasticsearch.engine.QalphaEngine;
import io.github.qalpha.elasticsearch.engine.Segments;
import io.github.qalpha.elasticsearch.mapping.FieldPlan;
import io.github.qalpha.elasticsearch.mapping.MappedField;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.lucene.index.LeafReaderContext;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.node.DiscoveryNode;
import org.elasticsearch.cluster.routing.ShardRouting;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.common.io.stream.Writeable;
import org.elasticsearch.index.engine.Engine;
import org.elasticsearch.index.shard.IndexShard;

/** What one copy of a shard reports. */
public record ShardStats(
    String index,
    int shard,
    boolean primary,
    String nodeId,
    String nodeName,
    String kernels,
    boolean hasQalphaSegments,
    Map<String, FieldStats> fields)
    implements Writeable {
  /** Comes first on the wire, and changes with what follows. */
  private static final String LAYOUT = "qalpha statistics 3";

  /** Measures a shard, leaving out the fields that the caller may not see. */
  public static ShardStats of(IndexShard shard, DiscoveryNode node, Predicate<String> visible)
      throws IOException {
    shard.readAllowed();
    IndexMetadata index = shard.indexSettings().getIndexMetadata();
    boolean hasQalphaSegments = lastCommitHasQalphaSegments(shard);
    Map<String, FieldStats> fields = new HashMap<>();
    if (QalphaSettings.ENABLED.get(index.getSettings()) && EngineChoice.keepsSegmentsOpen(index)) {
      // The shard's own acquireSearcher would count as a search and keep the shard refreshing.
      try (Engine.Searcher searcher = shard.withEngine(e -> e.acquireSearcher("qalpha"))) {
        for (var entry : MappedField.fieldsOf(index).entrySet()) {
          String path = entry.getKey();
          MappedField field = entry.getValue();
          hasQalphaSegments |=
              searcher.getLeafContexts().stream()
                  .anyMatch(segment -> Segments.isQalpha(segment.reader(), path));
          if (field.isVector() && field.isIndexed() && visible.test(path)) {
            fields.put(path, measure(shard, searcher, path, field));
          }
        }
      }
    }
    return new ShardStats(
        index.getIndex().getName(),
        shard.shardId().id(),
        shard.routingEntry().primary(),
        node.getId(),
        node.getName(),
        QalphaVectorsFormat.kernels(),
        hasQalphaSegments,
        fields);
  }

  /** Every engine holds its last commit in memory, so this reads no file, frozen or not. */
  private static boolean lastCommitHasQalphaSegments(IndexShard shard) {
    return shard.withEngine(Engine::getLastCommittedSegmentInfos).asList().stream()
        .anyMatch(segment -> Segments.hasQalphaField(segment.info));
  }

  private static FieldStats measure(
      IndexShard shard, Engine.Searcher searcher, String path, MappedField field)
      throws IOException {
    Engine engine = shard.withEngine(current -> current);
    FieldPlan plan = engine instanceof QalphaEngine own ? own.plan(path) : FieldPlan.STOCK;
    FieldStats stats = new FieldStats(plan);
    stats.usage().addSearches(QalphaEngine.countersOf(shard, path));
    ShardRouting copy = shard.routingEntry();
    if (plan.format() != null && field.rescoresOnDisk()) {
      stats.addWarning(
          field.label()
              + " has on_disk_rescore, which Qalpha segments ignore: they read raw vectors through"
              + " the page cache. Remove it from index_options.");
    }
    for (LeafReaderContext segment : searcher.getLeafContexts()) {
      if (engine instanceof QalphaEngine && Segments.isOutdated(segment.reader(), path, plan)) {
        stats.addOutdatedSegment();
      }
      QalphaSegmentStats.of(segment.reader(), path)
          .ifPresent(ours -> stats.usage().addSegment(ours, copy.currentNodeId()));
      stats.addSegment(segment.reader(), path);
    }
    return stats;
  }

  public static ShardStats read(StreamInput in) throws IOException {
    if (!in.readString().equals(LAYOUT)) {
      throw new IOException(
          "the node has another version of the qalpha plugin; finish the upgrade");
    }
    return new ShardStats(
        in.readString(),
        in.readVInt(),
        in.readBoolean(),
        in.readString(),
        in.readString(),
        in.readString(),
        in.readBoolean(),
        in.readMap(FieldStats::new));
  }

  @Override
  public void writeTo(StreamOutput out) throws IOException {
    out.writeString(LAYOUT);
    out.writeString(index);
    out.writeVInt(shard);
    out.writeBoolean(primary);
    out.writeString(nodeId);
    out.writeString(nodeName);
    out.writeString(kernels);
    out.writeBoolean(hasQalphaSegments);
    out.writeMap(fields, StreamOutput::writeWriteable);
  }
}
