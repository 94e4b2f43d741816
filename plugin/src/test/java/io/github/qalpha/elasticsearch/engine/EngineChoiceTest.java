package io.github.qalpha.elasticsearch.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.elasticsearch.QalphaPlugin;
import io.github.qalpha.elasticsearch.guard.MappingGuard;
import io.github.qalpha.elasticsearch.mapping.MappingRules;
import io.github.qalpha.elasticsearch.mapping.ModelStore;
import java.nio.file.Path;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.common.logging.LogConfigurator;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.index.IndexSettings;
import org.elasticsearch.index.IndexVersion;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The other engines belong to modules of X-Pack that the test nodes lack. */
class EngineChoiceTest {
  @BeforeAll
  static void configureLogging() {
    LogConfigurator.configureESLogging();
  }

  private static Settings.Builder enabled() {
    return Settings.builder()
        .put(IndexMetadata.SETTING_VERSION_CREATED, IndexVersion.current())
        .put(IndexMetadata.SETTING_VERSION_COMPATIBILITY, IndexVersion.current())
        .put("index.qalpha.enabled", true);
  }

  private static IndexMetadata index(Settings.Builder settings) {
    return IndexMetadata.builder("index")
        .settings(settings)
        .numberOfShards(1)
        .numberOfReplicas(0)
        .build();
  }

  @ParameterizedTest
  @CsvSource({
    "index.qalpha.enabled, true, true",
    "index.qalpha.enabled, false, false",
    "index.xpack.ccr.following_index, true, false",
    "index.xpack.ccr.following_index, false, true",
    "index.frozen, true, false",
    "index.source_only, true, false",
    "index.store.type, snapshot, false",
    "index.version.created, 6080099, false"
  })
  void writesAndGuardsOnlyIndicesThatNeedNoOtherEngine(
      String key, String value, boolean ours, @TempDir Path config) {
    IndexSettings index = new IndexSettings(index(enabled().put(key, value)), Settings.EMPTY);
    QalphaPlugin plugin = new QalphaPlugin(Settings.EMPTY, config);
    assertThat(plugin.getEngineFactory(index).isPresent()).isEqualTo(ours);
    MappingRules rules = new MappingRules(new ModelStore(config, "node"));
    assertThat(MappingGuard.of(index, rules) != null).isEqualTo(ours);
  }

  @Test
  void frozenSegmentsAreLeftUnopened() {
    Settings.Builder mounted = enabled().put("index.store.type", "snapshot");
    assertThat(EngineChoice.keepsSegmentsOpen(index(mounted))).isTrue();
    mounted.put("index.store.snapshot.partial", true);
    assertThat(EngineChoice.keepsSegmentsOpen(index(mounted))).isFalse();
    assertThat(EngineChoice.keepsSegmentsOpen(index(enabled().put("index.frozen", true))))
        .isFalse();
  }
}
