package io.github.qalpha.elasticsearch;

import static org.assertj.core.api.Assertions.assertThat;

import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.common.logging.LogConfigurator;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.index.IndexSettings;
import org.elasticsearch.index.IndexVersion;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The engines that this one steps aside for belong to X-Pack, which the test nodes lack. */
class QalphaEngineTest {
  @BeforeAll
  static void configureLogging() {
    LogConfigurator.configureESLogging();
  }

  @ParameterizedTest
  @CsvSource({
    "index.qalpha.enabled, true, true",
    "index.qalpha.enabled, false, false",
    "index.xpack.ccr.following_index, true, false",
    "index.xpack.ccr.following_index, false, true",
    "index.frozen, true, false",
    "index.source_only, true, false",
    "index.store.type, snapshot, false"
  })
  void servesOnlyIndicesThatNeedNoOtherEngine(String key, String value, boolean serves) {
    IndexMetadata index =
        IndexMetadata.builder("index")
            .settings(
                Settings.builder()
                    .put(IndexMetadata.SETTING_VERSION_CREATED, IndexVersion.current())
                    .put("index.qalpha.enabled", true)
                    .put(key, value))
            .numberOfShards(1)
            .numberOfReplicas(0)
            .build();
    assertThat(QalphaEngine.serves(new IndexSettings(index, Settings.EMPTY))).isEqualTo(serves);
  }
}
