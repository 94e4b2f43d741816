package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.QalphaSearchStrategy;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.search.SearchExtBuilder;
import org.elasticsearch.xcontent.XContentBuilder;
import org.elasticsearch.xcontent.XContentParser;
import org.jspecify.annotations.Nullable;

/** The section {@code "ext": {"qalpha": {"recall": 0.99}}} of a search. */
public final class RecallExt extends SearchExtBuilder {
  public static final String NAME = "qalpha";

  private static final String RECALL = "recall";

  private final double recall;

  private RecallExt(double recall) {
    this.recall = recall;
  }

  public RecallExt(StreamInput in) throws IOException {
    this(in.readDouble());
  }

  public static RecallExt parse(XContentParser parser) throws IOException {
    Map<String, Object> section =
        parser.currentToken() == XContentParser.Token.START_OBJECT ? parser.map() : Map.of();
    if (!section.keySet().equals(Set.of(RECALL))) {
      throw new IllegalArgumentException(
          "[ext.qalpha] takes [recall] and nothing else, as in {\"recall\": 0.99}");
    }
    try {
      return new RecallExt(
          QalphaSearchStrategy.of(RECALL + "=" + section.get(RECALL)).recall().orElseThrow());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("[ext.qalpha.recall]: " + e.getMessage());
    }
  }

  double recall() {
    return recall;
  }

  @Override
  public String getWriteableName() {
    return NAME;
  }

  @Override
  public void writeTo(StreamOutput out) throws IOException {
    out.writeDouble(recall);
  }

  @Override
  public XContentBuilder toXContent(XContentBuilder json, Params params) throws IOException {
    return json.startObject(NAME).field(RECALL, recall).endObject();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RecallExt that && recall == that.recall;
  }

  @Override
  public int hashCode() {
    return Double.hashCode(recall);
  }
}
