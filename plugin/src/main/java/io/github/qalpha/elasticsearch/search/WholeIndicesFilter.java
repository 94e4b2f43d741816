package io.github.qalpha.elasticsearch.search;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.elasticsearch.ElasticsearchException;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.action.ActionRequest;
import org.elasticsearch.action.ActionResponse;
import org.elasticsearch.action.search.SearchRequest;
import org.elasticsearch.action.support.ActionFilter;
import org.elasticsearch.action.support.ActionFilterChain;
import org.elasticsearch.action.support.ContextPreservingActionListener;
import org.elasticsearch.cluster.ProjectState;
import org.elasticsearch.cluster.metadata.IndexNameExpressionResolver;
import org.elasticsearch.common.util.concurrent.ThreadContext;
import org.elasticsearch.index.Index;
import org.elasticsearch.plugins.Plugin.PluginServices;
import org.elasticsearch.search.builder.PointInTimeBuilder;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.elasticsearch.tasks.Task;

/**
 * Tells the shards of a kNN search, by a header, if it reaches every shard of each of its indices.
 */
public record WholeIndicesFilter(PluginServices node) implements ActionFilter {
  /** After security, which narrows the request to the indices that the user may read. */
  @Override
  public int order() {
    return 0;
  }

  @Override
  public <Request extends ActionRequest, Response extends ActionResponse> void apply(
      Task task,
      String action,
      Request request,
      ActionListener<Response> listener,
      ActionFilterChain<Request, Response> chain) {
    if (!(request instanceof SearchRequest search && mayHaveSection(search))) {
      chain.proceed(task, action, request, listener);
      return;
    }
    ThreadContext context = node.threadPool().getThreadContext();
    ActionListener<Response> restoring =
        ContextPreservingActionListener.wrapPreservingContext(listener, context);
    // A search on behalf of another must not inherit that one's header.
    ThreadContext.StoredContext before =
        context.newStoredContext(List.of(), List.of(RandomPlacement.WHOLE_INDICES));
    try (before) {
      if (reachesWholeIndices(search)) {
        context.putHeader(RandomPlacement.WHOLE_INDICES, "true");
      }
      chain.proceed(task, action, request, restoring);
    }
  }

  private static boolean mayHaveSection(SearchRequest search) {
    SearchSourceBuilder source = search.source();
    return source != null && (search.hasKnnSearch() || source.retriever() != null);
  }

  private boolean reachesWholeIndices(SearchRequest search) {
    ProjectState project = node.projectResolver().getProjectState(node.clusterService().state());
    PointInTimeBuilder pointInTime = search.pointInTimeBuilder();
    try {
      return pointInTime == null ? isWhole(search, project) : isWhole(pointInTime, project);
    } catch (ElasticsearchException | IllegalArgumentException badRequest) {
      // The search itself is about to report this.
      return false;
    }
  }

  private boolean isWhole(SearchRequest search, ProjectState project) {
    String preference = Objects.requireNonNullElse(search.preference(), "");
    if (search.routing() != null
        || preference.startsWith("_shards")
        || preference.startsWith("_only")
        || Stream.of(search.indices()).anyMatch(name -> name.contains(":"))) {
      return false;
    }
    IndexNameExpressionResolver names = node.indexNameExpressionResolver();
    return names.resolveSearchRouting(project.metadata(), null, search.indices()) == null
        && Stream.of(names.concreteIndices(project.metadata(), search))
            .allMatch(index -> project.routingTable().index(index).allPrimaryShardsActive());
  }

  /** It holds the shards that its own request reached. */
  private boolean isWhole(PointInTimeBuilder pointInTime, ProjectState project) {
    Map<Index, Long> shards =
        pointInTime.getSearchContextId(node.namedWriteableRegistry()).shards().entrySet().stream()
            .filter(shard -> shard.getValue().getNode() != null)
            .collect(groupingBy(shard -> shard.getKey().getIndex(), counting()));
    return shards.entrySet().stream()
        .allMatch(
            index ->
                index.getValue()
                    == project.metadata().getIndexSafe(index.getKey()).getNumberOfShards());
  }
}
