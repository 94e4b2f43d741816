package io.github.qalpha.elasticsearch;

import io.github.qalpha.elasticsearch.guard.PluginNodes;
import io.github.qalpha.elasticsearch.mapping.MappedField;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import io.github.qalpha.elasticsearch.stats.ShardStats;
import io.github.qalpha.elasticsearch.stats.StatsRequest;
import io.github.qalpha.elasticsearch.stats.StatsResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.action.support.ActionFilters;
import org.elasticsearch.action.support.broadcast.node.TransportBroadcastByNodeAction;
import org.elasticsearch.cluster.ClusterState;
import org.elasticsearch.cluster.block.ClusterBlockException;
import org.elasticsearch.cluster.block.ClusterBlockLevel;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.metadata.IndexNameExpressionResolver;
import org.elasticsearch.cluster.metadata.MappingMetadata;
import org.elasticsearch.cluster.metadata.ProjectMetadata;
import org.elasticsearch.cluster.node.DiscoveryNode;
import org.elasticsearch.cluster.project.ProjectResolver;
import org.elasticsearch.cluster.routing.PlainShardsIterator;
import org.elasticsearch.cluster.routing.ShardRouting;
import org.elasticsearch.cluster.routing.ShardsIterator;
import org.elasticsearch.cluster.service.ClusterService;
import org.elasticsearch.common.io.stream.StreamInput;
import org.elasticsearch.indices.IndicesService;
import org.elasticsearch.injection.guice.Inject;
import org.elasticsearch.tasks.Task;
import org.elasticsearch.threadpool.ThreadPool;
import org.elasticsearch.transport.TransportService;
import org.jspecify.annotations.Nullable;

/** Gathers statistics from the shards of all indices that may need the plugin. */
public final class TransportStatsAction
    extends TransportBroadcastByNodeAction<StatsRequest, StatsResponse, ShardStats, Void> {
  private final IndicesService indices;
  private final ProjectResolver projects;

  /** Called by the node's injector. */
  @Inject
  public TransportStatsAction(
      ClusterService cluster,
      TransportService transport,
      ActionFilters filters,
      IndexNameExpressionResolver indexNames,
      IndicesService indices,
      ProjectResolver projects) {
    super(
        StatsRequest.ACTION.name(),
        cluster,
        transport,
        filters,
        indexNames,
        StatsRequest::new,
        transport.getThreadPool().executor(ThreadPool.Names.MANAGEMENT));
    this.indices = indices;
    this.projects = projects;
  }

  /** Wildcards reach hidden indices here, which should not warn of the system's own. */
  @Override
  protected String[] resolveConcreteIndexNames(ClusterState state, StatsRequest request) {
    return indexNameExpressionResolver.concreteIndexNamesWithSystemIndexAccess(
        projects.getProjectMetadata(state), request);
  }

  /** An index without our settings may still have segments from a time when it had them. */
  @Override
  protected ShardsIterator shards(ClusterState state, StatsRequest request, String[] names) {
    ProjectMetadata project = projects.getProjectMetadata(state);
    Map<MappingMetadata, Boolean> hasVectors = new HashMap<>();
    List<ShardRouting> shards = new ArrayList<>();
    for (String name : names) {
      IndexMetadata index = project.index(name);
      List<ShardRouting> copies = state.routingTable(project.id()).allShards(name);
      if (!QalphaSettings.keysIn(index.getSettings()).isEmpty()) {
        shards.addAll(copies);
      } else if (hasVectors.computeIfAbsent(index.mapping(), mapping -> hasVectors(index))) {
        copies.stream().filter(copy -> !isOnNodeWithoutPlugin(copy, state)).forEach(shards::add);
      }
    }
    return new PlainShardsIterator(shards);
  }

  private static boolean hasVectors(IndexMetadata index) {
    return MappedField.declaredIn(index).stream().anyMatch(MappedField::isVector);
  }

  private static boolean isOnNodeWithoutPlugin(ShardRouting copy, ClusterState state) {
    DiscoveryNode node = copy.assignedToNode() ? state.nodes().get(copy.currentNodeId()) : null;
    return node != null && !PluginNodes.hasPlugin(node);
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
    return ShardStats.of(
        indices.indexServiceSafe(routing.index()).getShard(routing.id()),
        clusterService.localNode(),
        indices.getFieldFilter().apply(routing.getIndexName()));
  }

  @Override
  protected ResponseFactory<StatsResponse, ShardStats> getResponseFactory(
      StatsRequest request, ClusterState state) {
    List<IndexMetadata> asked =
        Stream.of(resolveConcreteIndexNames(state, request))
            .map(projects.getProjectMetadata(state)::index)
            .toList();
    return (total, successful, failed, shards, failures) ->
        new StatsResponse(asked, total, successful, failed, shards, failures);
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
