package io.github.qalpha.elasticsearch.recall;

import static org.elasticsearch.rest.RestRequest.Method.POST;

import java.io.IOException;
import java.util.List;
import org.elasticsearch.client.internal.node.NodeClient;
import org.elasticsearch.common.Strings;
import org.elasticsearch.rest.BaseRestHandler;
import org.elasticsearch.rest.RestRequest;
import org.elasticsearch.rest.action.RestCancellableNodeClient;
import org.elasticsearch.rest.action.RestToXContentListener;
import org.elasticsearch.xcontent.XContentParser;

/** The REST route of {@link TransportRecallAction}. */
public final class RestRecallAction extends BaseRestHandler {
  @Override
  public String getName() {
    return "qalpha_recall_action";
  }

  @Override
  public List<Route> routes() {
    return List.of(new Route(POST, "/{index}/_qalpha/recall"));
  }

  @Override
  protected RestChannelConsumer prepareRequest(RestRequest http, NodeClient client)
      throws IOException {
    String[] indices = Strings.splitStringByCommaToArray(http.param("index"));
    try (XContentParser body = http.contentParser()) {
      RecallRequest request = RecallRequest.parse(indices, http.param("routing"), body);
      return channel ->
          new RestCancellableNodeClient(client, http.getHttpChannel())
              .execute(TransportRecallAction.TYPE, request, new RestToXContentListener<>(channel));
    }
  }
}
