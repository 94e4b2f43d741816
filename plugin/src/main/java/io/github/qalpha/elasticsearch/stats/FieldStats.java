package io.github.qalpha.elasticsearch.stats;

import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.elasticsearch.engine.Segments;
import io.github.qalpha.elasticsearch.mapping.FieldPlan;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.VectorEncoding;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.common.io.stream.Writeable;
import org.elasticsearch.common.unit.ByteSizeValue;
import org.elasticsearch.xcontent.ToXContentObject;
import org.elasticsearch.xcontent.XContentBuilder;

/** One field's figures, summed over segments and then over shards. */
final class FieldStats implements Writeable, ToXContentObject {
  private final String options;
  private final FieldUsage usage;
  private final Set<String> warnings = new TreeSet<>();
  private final Map<String, Long> vectorsByMethod = new TreeMap<>();
  private long vectors;
  private long trainedSegments;
  private long belowTargetSegments;
  private long exactSegments;
  private long otherFormatSegments;
  private long outdatedSegments;
  private long codeBytes;
  private long dictionaryBytes;
  private long rawBytes;
  private WeightedMean reconstructionError = WeightedMean.EMPTY;
  private WeightedMean relativeError = WeightedMean.EMPTY;
  private WeightedMean calibratedRecall = WeightedMean.EMPTY;

  private FieldStats(String options) {
    this.options = options;
    usage = new FieldUsage();
  }

  FieldStats(FieldPlan plan) {
    this(plan.description());
    if (plan.warning() != null) {
      warnings.add(plan.warning());
    }
  }

  FieldStats(StreamInput in) throws IOException {
    options = in.readString();
    usage = new FieldUsage(in);
    warnings.addAll(in.readStringCollectionAsList());
    vectorsByMethod.putAll(in.readMap(StreamInput::readVLong));
    vectors = in.readVLong();
    trainedSegments = in.readVLong();
    belowTargetSegments = in.readVLong();
    exactSegments = in.readVLong();
    otherFormatSegments = in.readVLong();
    outdatedSegments = in.readVLong();
    codeBytes = in.readVLong();
    dictionaryBytes = in.readVLong();
    rawBytes = in.readVLong();
    reconstructionError = WeightedMean.read(in);
    relativeError = WeightedMean.read(in);
    calibratedRecall = WeightedMean.read(in);
  }

  @Override
  public void writeTo(StreamOutput out) throws IOException {
    out.writeString(options);
    usage.writeTo(out);
    out.writeStringCollection(warnings);
    out.writeMap(vectorsByMethod, StreamOutput::writeVLong);
    out.writeVLong(vectors);
    out.writeVLong(trainedSegments);
    out.writeVLong(belowTargetSegments);
    out.writeVLong(exactSegments);
    out.writeVLong(otherFormatSegments);
    out.writeVLong(outdatedSegments);
    out.writeVLong(codeBytes);
    out.writeVLong(dictionaryBytes);
    out.writeVLong(rawBytes);
    reconstructionError.writeTo(out);
    relativeError.writeTo(out);
    calibratedRecall.writeTo(out);
  }

  FieldUsage usage() {
    return usage;
  }

  void addWarning(String warning) {
    warnings.add(warning);
  }

  void addOutdatedSegment() {
    outdatedSegments++;
  }

  void addSegment(LeafReader segment, String field) throws IOException {
    if (!Segments.hasVectors(segment, field)) {
      return;
    }
    Optional<QalphaSegmentStats> stats = QalphaSegmentStats.of(segment, field);
    if (stats.isPresent()) {
      addQalphaSegment(stats.get());
    } else {
      otherFormatSegments++;
      vectors += countVectors(segment, field);
    }
  }

  private void addQalphaSegment(QalphaSegmentStats segment) {
    int count = segment.vectors();
    vectors += count;
    codeBytes += segment.codeBytes();
    dictionaryBytes += segment.dictionaryBytes();
    rawBytes += segment.rawBytes();
    vectorsByMethod.merge(segment.method(), (long) count, Long::sum);
    if (!segment.trained()) {
      exactSegments++;
      return;
    }
    trainedSegments++;
    if (segment.searchedExactly()) {
      belowTargetSegments++;
    }
    reconstructionError =
        reconstructionError.plus(WeightedMean.of(segment.reconstructionError(), count));
    relativeError = relativeError.plus(WeightedMean.of(segment.relativeError(), count));
    calibratedRecall = calibratedRecall.plus(WeightedMean.of(segment.calibratedRecall(), count));
  }

  private static int countVectors(LeafReader segment, String field) throws IOException {
    KnnVectorValues values =
        segment.getFieldInfos().fieldInfo(field).getVectorEncoding() == VectorEncoding.BYTE
            ? segment.getByteVectorValues(field)
            : segment.getFloatVectorValues(field);
    return values == null ? 0 : values.size();
  }

  /** Figures of no shard yet, for the same field. */
  FieldStats emptySum() {
    return new FieldStats(options);
  }

  /** Adds the figures of a copy of a shard. A replica's vectors are its primary's over again. */
  void add(FieldStats other, boolean primary) {
    warnings.addAll(other.warnings);
    usage.add(other.usage, primary);
    outdatedSegments += other.outdatedSegments;
    if (!primary) {
      return;
    }
    other.vectorsByMethod.forEach((method, n) -> vectorsByMethod.merge(method, n, Long::sum));
    vectors += other.vectors;
    trainedSegments += other.trainedSegments;
    belowTargetSegments += other.belowTargetSegments;
    exactSegments += other.exactSegments;
    otherFormatSegments += other.otherFormatSegments;
    codeBytes += other.codeBytes;
    dictionaryBytes += other.dictionaryBytes;
    rawBytes += other.rawBytes;
    reconstructionError = reconstructionError.plus(other.reconstructionError);
    relativeError = relativeError.plus(other.relativeError);
    calibratedRecall = calibratedRecall.plus(other.calibratedRecall);
  }

  @Override
  public XContentBuilder toXContent(XContentBuilder json, Params params) throws IOException {
    json.startObject().field("options", options).field("vectors", vectors);
    json.startObject("segments")
        .field("trained", trainedSegments)
        .field("below_target", belowTargetSegments)
        .field("exact", exactSegments)
        .field("other_format", otherFormatSegments)
        .field("outdated", outdatedSegments)
        .endObject();
    json.field("methods", vectorsByMethod);
    addSize("code_size", codeBytes, json);
    addSize("dictionary_size", dictionaryBytes, json);
    addSize("raw_size", rawBytes, json);
    usage.addFields(json);
    reconstructionError.addField("reconstruction_error", json);
    relativeError.addField("relative_error", json);
    calibratedRecall.addField("calibrated_recall", json);
    if (!warnings.isEmpty()) {
      json.stringListField("warnings", warnings);
    }
    return json.endObject();
  }

  private static void addSize(String name, long bytes, XContentBuilder json) throws IOException {
    json.humanReadableField(name + "_in_bytes", name, ByteSizeValue.ofBytes(bytes));
  }
}
