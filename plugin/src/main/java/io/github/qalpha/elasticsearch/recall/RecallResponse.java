package io.github.qalpha.elasticsearch.recall;

import java.io.IOException;
import org.elasticsearch.action.ActionResponse;
import org.elasticsearch.action.support.TransportAction;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.xcontent.ToXContentObject;
import org.elasticsearch.xcontent.XContentBuilder;
import org.jspecify.annotations.Nullable;

/** What was measured, and on which queries. */
final class RecallResponse extends ActionResponse implements ToXContentObject {
  private static final String SAMPLE_NOTE =
      "The queries are sampled documents, each left out of its own answer. Real queries are often"
          + " harder; send some as [query_vectors].";

  /**
   * What a Qalpha field needs to reach its target.
   *
   * @param lowestOption null if even the highest falls short
   */
  record Advice(double target, @Nullable Double lowestOption) {}

  private final RecallRequest request;
  private final Recalls recalls;
  private final @Nullable Advice advice;

  RecallResponse(RecallRequest request, Recalls recalls, @Nullable Advice advice) {
    this.request = request;
    this.recalls = recalls;
    this.advice = advice;
  }

  @Override
  public XContentBuilder toXContent(XContentBuilder json, Params params) throws IOException {
    boolean sampled = request.queries() == null;
    json.startObject()
        .field("recall", recalls.mean())
        .field("worst_tenth_recall", recalls.meanOfWorstTenth());
    if (advice != null) {
      json.field("target_recall", advice.target())
          .field("lowest_recall_option", advice.lowestOption());
    }
    json.field("k", request.k())
        .field("num_candidates", request.candidates())
        .field("queries", recalls.count())
        .field("sampled", sampled);
    if (sampled) {
      json.field("note", SAMPLE_NOTE);
    }
    return json.endObject();
  }

  @Override
  public void writeTo(StreamOutput out) {
    TransportAction.localOnly();
  }
}
