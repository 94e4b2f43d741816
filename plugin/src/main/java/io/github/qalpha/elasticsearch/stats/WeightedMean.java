package io.github.qalpha.elasticsearch.stats;

import java.io.IOException;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.common.io.stream.Writeable;
import org.elasticsearch.xcontent.XContentBuilder;

/** A mean over segments, each counted by its vectors. */
record WeightedMean(double sum, long weight) implements Writeable {
  static final WeightedMean EMPTY = new WeightedMean(0, 0);

  static WeightedMean of(double value, long weight) {
    return Double.isFinite(value) ? new WeightedMean(value * weight, weight) : EMPTY;
  }

  static WeightedMean read(StreamInput in) throws IOException {
    return new WeightedMean(in.readDouble(), in.readVLong());
  }

  @Override
  public void writeTo(StreamOutput out) throws IOException {
    out.writeDouble(sum);
    out.writeVLong(weight);
  }

  WeightedMean plus(WeightedMean other) {
    return new WeightedMean(sum + other.sum, weight + other.weight);
  }

  /** Writes nothing when there is nothing to average. */
  void addField(String name, XContentBuilder json) throws IOException {
    if (weight > 0) {
      json.field(name, (float) (sum / weight));
    }
  }
}
