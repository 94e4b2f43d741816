package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.util.Objects;
import org.elasticsearch.cluster.ClusterChangedEvent;
import org.elasticsearch.cluster.ClusterStateListener;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.index.IndexService;
import org.elasticsearch.index.shard.IndexShard;
import org.elasticsearch.indices.IndicesService;

/**
 * Drops an index's cached results when its search options change, since the cache's key does not
 * hold them. A listener runs once the new options are in force, and before the change is
 * acknowledged; a settings consumer would run while searches still see the old ones.
 */
public record RequestCacheCleaner(IndicesService indices) implements ClusterStateListener {
  @Override
  public void clusterChanged(ClusterChangedEvent event) {
    if (!event.metadataChanged()) {
      return;
    }
    for (IndexService index : indices) {
      event
          .previousState()
          .metadata()
          .findIndex(index.index())
          .filter(previous -> !searchAlike(previous, index.getMetadata()))
          .ifPresent(previous -> clear(index));
    }
  }

  private static boolean searchAlike(IndexMetadata one, IndexMetadata other) {
    String key = QalphaSettings.SEARCH_OPTIONS.getKey();
    return Objects.equals(one.getSettings().get(key), other.getSettings().get(key));
  }

  private void clear(IndexService index) {
    for (IndexShard shard : index) {
      indices.clearIndexShardCache(
          shard.shardId(),
          /* queryCache= */ false,
          /* fieldDataCache= */ false,
          /* requestCache= */ true);
    }
  }
}
