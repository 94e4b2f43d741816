package io.github.qalpha.elasticsearch;

import io.github.qalpha.codec.QalphaVectorsFormat;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.lucene.index.LeafReaderContext;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.action.ActionType;
import org.elasticsearch.action.support.ActionFilters;
import org.elasticsearch.action.support.broadcast.node.TransportBroadcastByNodeAction;
import org.elasticsearch.cluster.ClusterState;
import org.elasticsearch.cluster.block.ClusterBlockException;
import org.elasticsearch.cluster.block.ClusterBlockLevel;
import org.elasticsearch.cluster.metadata.IndexNameExpressionResolver;
import org.elasticsearch.cluster.metadata.ProjectMetadata;
import org.elasticsearch.cluster.node.DiscoveryNode;
import org.elasticsearch.cluster.project.ProjectResolver;
import org.elasticsearch.cluster.routing.ShardRouting;
import org.elasticsearch.cluster.routing.ShardsIterator;
import org.elasticsearch.cluster.service.ClusterService;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.index.engine.Engine;
import org.elasticsearch.index.shard.IndexShard;
import org.elasticsearch.indices.IndicesService;
import org.elasticsearch.injection.guice.Inject;
import org.elasticsearch.tasks.Task;
import org.elasticsearch.threadpool.ThreadPool;
import org.elasticsearch.transport.TransportService;
import org.jspecify.annotations.Nullable;

/** Gathers statistics from the shards of indices that have the plugin enabled. */
public final class TransportStatsAction
    extends TransportBroadcastByNodeAction<StatsRequest, StatsResponse, ShardStats, Void> {
  /** The prefix puts the action under the index privilege {@code monitor}. */
  static final ActionType<StatsResponse> TYPE = new ActionType<>("indices:monitor/qalpha/stats");

  private final IndicesService indices;
  private final ProjectResolver projects;
  private final MappingRules rules;

  /** Called by the node's injector. */
  @Inject
  public TransportStatsAction(
      ClusterService cluster,
      TransportService transport,
      ActionFilters filters,
      IndexNameExpressionResolver indexNames,
      IndicesService indices,
      ProjectResolver projects,
      MappingRules rules) {
    super(
        TYPE.name(),
        cluster,
        transport,
        filters,
        indexNames,
        StatsRequest::new,
        transport.getThreadPool().executor(ThreadPool.Names.MANAGEMENT));
    this.indices = indices;
    this.projects = projects;
    this.rules = rules;
  }

  @Override
  protected ShardsIterator shards(ClusterState state, StatsRequest request, String[] names) {
    ProjectMetadata project = projects.getProjectMetadata(state);
    String[] enabled =
        Stream.of(names)
            .filter(name -> QalphaSettings.ENABLED.get(project.index(name).getSettings()))
            .toArray(String[]::new);
    return state.routingTable(project.id()).allActiveShards(enabled);
  }

  @Override
  protected void shardOperation(
      StatsRequest request,
      ShardRouting routing,
      Task task,
      @Nullable Void nodeContext,
      ActionListener<ShardStats> listener) {
    ActionListener.completeWith(listener, () -> measure(routing));
  }

  private ShardStats measure(ShardRouting routing) throws IOException {
    IndexShard shard = indices.indexServiceSafe(routing.index()).getShard(routing.id());
    shard.readAllowed();
    IndexPlans plans =
        shard.withEngine(
            engine ->
                engine instanceof QalphaEngine own
                    ? own.plans()
                    : new IndexPlans(shard.mapperService(), rules));
    Map<String, FieldStats> fields = new HashMap<>();
    // The shard's own acquireSearcher would count as a search and keep the shard refreshing.
    try (Engine.Searcher searcher = shard.withEngine(engine -> engine.acquireSearcher("qalpha"))) {
      for (String path : plans.paths().stream().filter(plans::isIndexedVector).toList()) {
        FieldPlan plan = plans.plan(path);
        FieldStats stats = new FieldStats(plan);
        for (LeafReaderContext segment : searcher.getLeafContexts()) {
          if (PlannedFormat.isOutdated(segment.reader(), path, plan)) {
            stats.addOutdatedSegment();
          }
          // Replicas report only what needs attention, so that each vector counts once.
          if (routing.primary()) {
            stats.addSegment(segment.reader(), path);
          }
        }
        fields.put(path, stats);
      }
    }
    DiscoveryNode node = clusterService.localNode();
    return new ShardStats(
        routing.getIndexName(),
        node.getId(),
        node.getName(),
        QalphaVectorsFormat.kernels(),
        fields);
  }

  @Override
  protected ResponseFactory<StatsResponse, ShardStats> getResponseFactory(
      StatsRequest request, ClusterState state) {
    return StatsResponse::new;
  }

  @Override
  protected StatsRequest readRequestFrom(StreamInput in) throws IOException {
    return new StatsRequest(in);
  }

  @Override
  protected ShardStats readShardResult(StreamInput in) throws IOException {
    return ShardStats.read(in);
  }

  @Override
  protected @Nullable ClusterBlockException checkGlobalBlock(
      ClusterState state, StatsRequest request) {
    return state.blocks().globalBlockedException(ClusterBlockLevel.METADATA_READ);
  }

  @Override
  protected @Nullable ClusterBlockException checkRequestBlock(
      ClusterState state, StatsRequest request, String[] names) {
    return state
        .blocks()
        .indicesBlockedException(projects.getProjectId(), ClusterBlockLevel.METADATA_READ, names);
  }
}
