package io.github.qalpha.elasticsearch.search;

import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.index.mapper.RoutingFieldMapper;
import org.elasticsearch.search.internal.SearchContext;

/**
 * Tells whether a shard's neighbours of a query are a random part of the whole search's. They are
 * if its documents were placed by their ids, and every shard of the index takes part. Documents
 * that were routed to other shards, and other indices, can only lessen that part.
 */
final class RandomPlacement {
  /** Set by the {@link WholeIndicesFilter}. Without it, a shard cannot know who else takes part. */
  static final String WHOLE_INDICES = "qalpha.whole_indices";

  private RandomPlacement() {}

  /** The shards among which the neighbours lie at random; 1 if they may all be in this one. */
  static int peers(SearchContext context) {
    IndexMetadata index = context.indexShard().indexSettings().getIndexMetadata();
    boolean random =
        context.indexShard().getThreadPool().getThreadContext().getHeader(WHOLE_INDICES) != null
            && index.getRoutingPaths().isEmpty()
            && index.getTimeSeriesDimensions().isEmpty()
            && context.searcher().getLeafContexts().stream()
                .allMatch(
                    leaf ->
                        leaf.reader().getFieldInfos().fieldInfo(RoutingFieldMapper.NAME) == null);
    return random ? index.getNumberOfShards() : 1;
  }
}
