package io.github.qalpha.elasticsearch.search;

import java.util.List;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.action.ActionRequest;
import org.elasticsearch.action.ActionResponse;
import org.elasticsearch.action.search.SearchRequest;
import org.elasticsearch.action.support.ActionFilter;
import org.elasticsearch.action.support.ActionFilterChain;
import org.elasticsearch.action.support.ContextPreservingActionListener;
import org.elasticsearch.common.util.concurrent.ThreadContext;
import org.elasticsearch.search.SearchExtBuilder;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.elasticsearch.tasks.Task;
import org.elasticsearch.threadpool.ThreadPool;
import org.jspecify.annotations.Nullable;

/**
 * Turns a search's {@link RecallExt} into a {@link RecallOverride} on the node that received it, so
 * that the search can also visit nodes without the plugin.
 */
public record RecallExtFilter(ThreadPool threads) implements ActionFilter {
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
    RecallExt ext = request instanceof SearchRequest search ? takeFrom(search) : null;
    if (ext == null) {
      chain.proceed(task, action, request, listener);
      return;
    }
    ThreadContext context = threads.getThreadContext();
    ActionListener<Response> restoring =
        ContextPreservingActionListener.wrapPreservingContext(listener, context);
    ThreadContext.StoredContext before = context.newStoredContext();
    try (before) {
      RecallOverride.replaceOptions(context, ext.recall());
      chain.proceed(task, action, request, restoring);
    }
  }

  private static @Nullable RecallExt takeFrom(SearchRequest search) {
    SearchSourceBuilder source = search.source();
    for (SearchExtBuilder section : source == null ? List.<SearchExtBuilder>of() : source.ext()) {
      if (section instanceof RecallExt ours) {
        List<SearchExtBuilder> rest =
            search.source().ext().stream().filter(other -> !(other instanceof RecallExt)).toList();
        // In place, since a copy of the source would lose its retriever.
        search.source().ext(rest);
        // The cache's key would not tell this search from one with another target.
        search.requestCache(false);
        return ours;
      }
    }
    return null;
  }
}
