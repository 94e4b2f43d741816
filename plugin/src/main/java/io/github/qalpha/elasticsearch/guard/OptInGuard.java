package io.github.qalpha.elasticsearch.guard;

import io.github.qalpha.elasticsearch.mapping.MappedField;
import io.github.qalpha.elasticsearch.mapping.MappingRules;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.metadata.ProjectMetadata;
import org.elasticsearch.common.compress.CompressedXContent;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.index.IndexMode;
import org.elasticsearch.index.IndexSettingProvider;
import org.elasticsearch.index.IndexVersion;
import org.elasticsearch.index.mapper.MapperService;
import org.elasticsearch.index.mapper.MapperService.MergeReason;
import org.elasticsearch.logging.LogManager;
import org.jspecify.annotations.Nullable;

/**
 * Rejects a new index, or a composed template, whose options would be ignored or that no node could
 * hold. This hook provides no setting: it is the one that sees a request together with its
 * templates, without leaving a trace in an index that is not enabled.
 */
public record OptInGuard(Parameters node, MappingRules rules) implements IndexSettingProvider {
  @Override
  public void provideAdditionalSettings(
      String indexName,
      @Nullable String dataStreamName,
      @Nullable IndexMode templateIndexMode,
      ProjectMetadata project,
      Instant resolvedAt,
      Settings settings,
      @Nullable List<CompressedXContent> mappings,
      IndexVersion indexVersion,
      Settings.Builder additionalSettings) {
    if (!QalphaSettings.keysIn(settings).isEmpty()) {
      PluginNodes.requireOneInTier(node.clusterService().state().nodes(), dataStreamName != null);
    }
    if (!QalphaSettings.ENABLED.get(settings)) {
      List<MappedField> fields =
          mappings != null && mappings.stream().anyMatch(OptInGuard::hasOptions)
              ? compose(indexName, settings, mappings, indexVersion)
              : List.of();
      rules.faults(fields, settings).refuseAny();
    }
  }

  private static boolean hasOptions(CompressedXContent mapping) {
    return MappedField.declaredIn(mapping).stream().anyMatch(field -> field.options() != null);
  }

  /** The fields that are left once Elasticsearch has laid the mappings over each other. */
  private List<MappedField> compose(
      String name, Settings settings, List<CompressedXContent> mappings, IndexVersion version) {
    Settings complete =
        Settings.builder()
            .put(IndexMetadata.SETTING_NUMBER_OF_SHARDS, 1)
            .put(IndexMetadata.SETTING_NUMBER_OF_REPLICAS, 0)
            .put(IndexMetadata.SETTING_VERSION_CREATED, version)
            .put(settings.filter(settings::hasValue))
            .build();
    try (MapperService mapper =
        node.mapperServiceFactory().apply(IndexMetadata.builder(name).settings(complete).build())) {
      return MappedField.declaredIn(
          mapper
              .merge(MapperService.SINGLE_MAPPING_NAME, mappings, MergeReason.INDEX_TEMPLATE)
              .mappingSource());
    } catch (IOException | RuntimeException e) {
      // Elasticsearch is about to report this itself, or to add the settings that were missing.
      LogManager.getLogger(OptInGuard.class).debug("cannot compose the mapping of " + name, e);
      return List.of();
    }
  }
}
