package io.github.qalpha.elasticsearch.stats;

import java.io.IOException;
import java.util.Map;
import org.elasticsearch.action.ActionType;
import org.elasticsearch.action.support.IndicesOptions;
import org.elasticsearch.action.support.broadcast.BroadcastRequest;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.tasks.CancellableTask;
import org.elasticsearch.tasks.Task;
import org.elasticsearch.tasks.TaskId;

/** Asks for the statistics of some indices. */
public final class StatsRequest extends BroadcastRequest<StatsRequest> {
  /** The prefix puts the action under the index privilege {@code monitor}. */
  public static final ActionType<StatsResponse> ACTION =
      new ActionType<>("indices:monitor/qalpha/stats");

  StatsRequest(String[] indices, IndicesOptions options) {
    super(indices, options);
  }

  public StatsRequest(StreamInput in) throws IOException {
    super(in);
  }

  @Override
  public Task createTask(
      long id, String type, String action, TaskId parent, Map<String, String> headers) {
    return new CancellableTask(id, type, action, String.join(",", indices), parent, headers);
  }
}
