package io.github.qalpha.elasticsearch;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.metadata.ProjectMetadata;
import org.elasticsearch.common.compress.CompressedXContent;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.index.IndexMode;
import org.elasticsearch.index.IndexSettingProvider;
import org.elasticsearch.index.IndexVersion;
import org.elasticsearch.index.mapper.DocumentMapper;
import org.jspecify.annotations.Nullable;

/**
 * Rejects options where the plugin is not enabled and so would ignore them. This hook provides no
 * setting: it is the one that sees such an index without leaving a trace in it.
 */
record OptInGuard(MappingRules rules) implements IndexSettingProvider {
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
    QalphaSettings.checkEnabledIfTuned(settings);
    if (mappings != null && !QalphaSettings.ENABLED.get(settings)) {
      // A later template replaces an earlier one's field.
      Map<String, MappedField> fields = new LinkedHashMap<>();
      for (CompressedXContent mapping : mappings) {
        MappedField.declaredIn(mapping).forEach(field -> fields.put(field.label(), field));
      }
      rules.check(List.copyOf(fields.values()), settings);
    }
  }

  @Override
  public void onUpdateMappings(
      IndexMetadata index, DocumentMapper mapper, Settings.Builder additionalSettings) {
    if (!QalphaSettings.ENABLED.get(index.getSettings())) {
      List<MappedField> changed =
          MappedField.declaredIn(mapper.mappingSource()).stream()
              .filter(field -> field.options() != null)
              .filter(field -> !MappedField.declaredIn(index).contains(field))
              .toList();
      rules.check(changed, index.getSettings());
    }
  }
}
