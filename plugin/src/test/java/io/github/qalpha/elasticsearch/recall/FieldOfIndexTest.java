package io.github.qalpha.elasticsearch.recall;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.OptionalDouble;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.common.logging.LogConfigurator;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.index.IndexVersion;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldOfIndexTest {
  @BeforeAll
  static void configureLogging() {
    LogConfigurator.configureESLogging();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                   |                     | auto          | 0.95
          ''                   |                     | pq,recall=0.8 | 0.8
          probes=2             | model=a,recall=0.9  | pq,recall=0.8 | 0.9
          ''                   | rvq                 | pq,recall=0.8 | 0.95
          prune=4,recall=.990  | recall=0.9          | pq,recall=0.8 | 0.99
          ''                   | lsh,recall=0.9      | auto          | 0.95
          recall=0.99          | off                 | auto          |
          recall=0.99          |                     | off           |
          """)
  void theTargetIsThatOfTheSearchOptionsOrElseOfTheFields(
      String search, @Nullable String own, String defaults, @Nullable Double target) {
    String meta = own == null ? "" : "'qalpha':'" + own + "'";
    String mapping = "{'properties':{'v':{'type':'dense_vector','dims':8,'meta':{%s}}}}";
    IndexMetadata index =
        IndexMetadata.builder("index")
            .settings(
                Settings.builder()
                    .put(IndexMetadata.SETTING_VERSION_CREATED, IndexVersion.current())
                    .put("index.qalpha.enabled", true)
                    .put("index.qalpha.options", defaults)
                    .put("index.qalpha.search_options", search))
            .numberOfShards(1)
            .numberOfReplicas(0)
            .putMapping(mapping.formatted(meta).replace('\'', '"'))
            .build();
    assertThat(FieldOfIndex.find(index, "v").orElseThrow().targetRecall())
        .isEqualTo(target == null ? OptionalDouble.empty() : OptionalDouble.of(target));
  }
}
