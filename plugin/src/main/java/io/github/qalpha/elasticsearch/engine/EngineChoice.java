package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.util.stream.Stream;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.node.DiscoveryNode;
import org.elasticsearch.index.IndexSettings;
import org.elasticsearch.index.IndexVersions;

/** An index can have one engine only, so the plugin's steps aside where another is needed. */
public final class EngineChoice {
  private static final String FROZEN = "index.frozen";

  private EngineChoice() {}

  /** Whether the plugin writes the index's new segments. */
  public static boolean isQalpha(IndexSettings index) {
    // Not index.getValue: opening and restoring parse mappings with our settings unregistered.
    return QalphaSettings.ENABLED.get(index.getSettings())
        && !needsAnother(index.getIndexMetadata())
        && !DiscoveryNode.isStateless(index.getNodeSettings());
  }

  /** Whether the index is of a kind that ignores its options, so that none can be wrong. */
  public static boolean needsAnother(IndexMetadata index) {
    // An archive index claims compatibility with today's version; its creation gives it away.
    return index.isSearchableSnapshot()
        || index.getCreationVersion().isLegacyIndexVersion()
        || index.getCompatibilityVersion().before(IndexVersions.MINIMUM_COMPATIBLE)
        || Stream.of("index.xpack.ccr.following_index", FROZEN, "index.source_only")
            .anyMatch(key -> index.getSettings().getAsBoolean(key, false));
  }

  /** Whether the engine has its segments open. Opening frozen ones would download them. */
  public static boolean keepsSegmentsOpen(IndexMetadata index) {
    return index.getState() == IndexMetadata.State.OPEN
        && !index.isPartialSearchableSnapshot()
        && !index.getSettings().getAsBoolean(FROZEN, false);
  }
}
