package io.github.qalpha.elasticsearch.stats;

import static org.elasticsearch.rest.RestRequest.Method.GET;

import java.util.List;
import org.elasticsearch.action.support.IndicesOptions;
import org.elasticsearch.client.internal.node.NodeClient;
import org.elasticsearch.common.Strings;
import org.elasticsearch.rest.BaseRestHandler;
import org.elasticsearch.rest.RestRequest;
import org.elasticsearch.rest.action.RestCancellableNodeClient;
import org.elasticsearch.rest.action.RestToXContentListener;

/** The REST routes of the statistics. */
public final class RestStatsAction extends BaseRestHandler {
  @Override
  public String getName() {
    return "qalpha_stats_action";
  }

  @Override
  public List<Route> routes() {
    return List.of(new Route(GET, "/_qalpha/stats"), new Route(GET, "/{index}/_qalpha/stats"));
  }

  @Override
  protected RestChannelConsumer prepareRequest(RestRequest http, NodeClient client) {
    StatsRequest request =
        new StatsRequest(
            Strings.splitStringByCommaToArray(http.param("index")),
            IndicesOptions.fromRequest(http, IndicesOptions.strictExpandHidden()));
    String level = http.param(StatsResponse.LEVEL, "indices");
    if (!level.equals("indices") && !level.equals(StatsResponse.SHARDS)) {
      throw new IllegalArgumentException(
          "[level] must be [indices] or [shards], not [" + level + "]");
    }
    return channel ->
        new RestCancellableNodeClient(client, http.getHttpChannel())
            .execute(StatsRequest.ACTION, request, new RestToXContentListener<>(channel));
  }
}
