package io.github.qalpha.elasticsearch;

import io.github.qalpha.codec.QalphaSearchStrategy;
import java.util.List;
import java.util.function.Function;
import org.elasticsearch.common.settings.Setting;
import org.elasticsearch.common.settings.Setting.Property;
import org.elasticsearch.common.settings.Settings;

/** The plugin's index settings. */
final class QalphaSettings {
  static final Setting<Boolean> ENABLED =
      Setting.boolSetting("index.qalpha.enabled", false, Property.IndexScope);

  /** How new segments are written, for fields without {@code meta.qalpha}. */
  static final Setting<FieldOptions> OPTIONS =
      dynamic("index.qalpha.options", "auto", FieldOptions::parse);

  /** How hard all segments are searched. */
  static final Setting<QalphaSearchStrategy> SEARCH_OPTIONS =
      dynamic(
          "index.qalpha.search_options",
          "",
          text -> text.isEmpty() ? QalphaSearchStrategy.DEFAULT : QalphaSearchStrategy.of(text));

  static final List<Setting<?>> ALL = List.of(ENABLED, OPTIONS, SEARCH_OPTIONS);

  private QalphaSettings() {}

  /** Throws {@link IllegalArgumentException} if options are set that nothing would read. */
  static void checkEnabledIfTuned(Settings settings) {
    for (String key : List.of(OPTIONS.getKey(), SEARCH_OPTIONS.getKey())) {
      if (settings.hasValue(key) && !ENABLED.get(settings)) {
        throw new IllegalArgumentException(
            "[%s] is set, but [%s] is not true; enable it, or remove the setting"
                .formatted(key, ENABLED.getKey()));
      }
    }
  }

  private static <T> Setting<T> dynamic(String key, String fallback, Function<String, T> parser) {
    Function<String, T> namingParser =
        text -> {
          try {
            return parser.apply(text);
          } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                "setting [" + key + "] cannot be [" + text + "]: " + e.getMessage());
          }
        };
    return new Setting<>(key, fallback, namingParser, Property.IndexScope, Property.Dynamic);
  }
}
