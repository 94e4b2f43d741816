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
    if (request.target() != null) {
      addSuggestion(json);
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

  private void addSuggestion(XContentBuilder json) throws IOException {
    Double option = advice == null ? null : advice.lowestOption();
    json.field("suggested_search_options", option == null ? null : "recall=" + option);
    if (option == null) {
      json.field(
          "no_suggestion",
          advice == null
              ? "Qalpha does not search this field, so no search options apply to it."
              : "Not even recall=0.999 reaches the target; lower it, or raise [num_candidates].");
    }
  }

  @Override
  public void writeTo(StreamOutput out) {
    TransportAction.localOnly();
  }
}
