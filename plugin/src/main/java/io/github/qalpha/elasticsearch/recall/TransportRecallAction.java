package io.github.qalpha.elasticsearch.recall;

import java.util.List;
import java.util.Objects;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.action.ActionType;
import org.elasticsearch.action.fieldcaps.FieldCapabilitiesRequest;
import org.elasticsearch.action.fieldcaps.FieldCapabilitiesResponse;
import org.elasticsearch.action.search.ClosePointInTimeRequest;
import org.elasticsearch.action.search.OpenPointInTimeRequest;
import org.elasticsearch.action.search.TransportClosePointInTimeAction;
import org.elasticsearch.action.search.TransportOpenPointInTimeAction;
import org.elasticsearch.action.support.ActionFilters;
import org.elasticsearch.action.support.TransportAction;
import org.elasticsearch.client.internal.Client;
import org.elasticsearch.client.internal.ParentTaskAssigningClient;
import org.elasticsearch.cluster.metadata.ProjectMetadata;
import org.elasticsearch.cluster.project.ProjectResolver;
import org.elasticsearch.cluster.service.ClusterService;
import org.elasticsearch.common.bytes.BytesReference;
import org.elasticsearch.common.util.concurrent.EsExecutors;
import org.elasticsearch.core.TimeValue;
import org.elasticsearch.injection.guice.Inject;
import org.elasticsearch.search.builder.PointInTimeBuilder;
import org.elasticsearch.tasks.Task;
import org.elasticsearch.transport.TransportService;

/** Checks a request against the field, and holds a point in time open while it is measured. */
public final class TransportRecallAction extends TransportAction<RecallRequest, RecallResponse> {
  /** The prefix puts the action under the index privilege {@code read}. */
  public static final ActionType<RecallResponse> TYPE =
      new ActionType<>("indices:data/read/qalpha/recall");

  /** From one search to the next. */
  private static final TimeValue KEEP_ALIVE = TimeValue.timeValueMinutes(5);

  private final Client client;
  private final ClusterService cluster;
  private final ProjectResolver projects;

  /** Called by the node's injector. */
  @Inject
  public TransportRecallAction(
      TransportService transport,
      ActionFilters filters,
      Client client,
      ClusterService cluster,
      ProjectResolver projects) {
    super(TYPE.name(), filters, transport.getTaskManager(), EsExecutors.DIRECT_EXECUTOR_SERVICE);
    this.client = client;
    this.cluster = cluster;
    this.projects = projects;
  }

  @Override
  protected void doExecute(
      Task task, RecallRequest request, ActionListener<RecallResponse> listener) {
    Client children = new ParentTaskAssigningClient(client, cluster.localNode(), task);
    children.fieldCaps(
        new FieldCapabilitiesRequest()
            .indices(request.indices())
            .indicesOptions(request.indicesOptions())
            .fields(request.field())
            .includeUnmapped(true),
        listener.delegateFailureAndWrap((next, shown) -> measure(children, request, shown, next)));
  }

  private void measure(
      Client children,
      RecallRequest request,
      FieldCapabilitiesResponse shown,
      ActionListener<RecallResponse> listener) {
    ProjectMetadata project = projects.getProjectMetadata(cluster.state());
    MeasuredField field = MeasuredField.of(request.field(), shown, project);
    List<TestQuery> given =
        field.queriesOf(Objects.requireNonNullElse(request.queries(), List.of()));
    children.execute(
        TransportOpenPointInTimeAction.TYPE,
        new OpenPointInTimeRequest(request.indices())
            .routing(request.routing())
            .keepAlive(KEEP_ALIVE),
        listener.delegateFailureAndWrap(
            (next, opened) -> {
              BytesReference id = opened.getPointInTimeId();
              PointInTimeBuilder pointInTime = new PointInTimeBuilder(id).setKeepAlive(KEEP_ALIVE);
              new Measurement(children, pointInTime, request, field).run(given, closing(id, next));
            }));
  }

  /** Closes without a parent task, since a cancelled one can have no more children. */
  private ActionListener<RecallResponse> closing(
      BytesReference pointInTime, ActionListener<RecallResponse> listener) {
    return ActionListener.runBefore(
        listener,
        () ->
            client.execute(
                TransportClosePointInTimeAction.TYPE,
                new ClosePointInTimeRequest(pointInTime),
                ActionListener.noop()));
  }
}
