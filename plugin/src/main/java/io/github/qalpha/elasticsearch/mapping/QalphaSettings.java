package io.github.qalpha.elasticsearch.mapping;

import io.github.qalpha.codec.QalphaSearchStrategy;
import java.util.List;
import java.util.function.Function;
import org.elasticsearch.common.settings.Setting;
import org.elasticsearch.common.settings.Setting.Property;
import org.elasticsearch.common.settings.Settings;

/** The plugin's index settings. */
public final class QalphaSettings {
  public static final Setting<Boolean> ENABLED =
      Setting.boolSetting("index.qalpha.enabled", false, Property.IndexScope);

  /** How new segments are written, for fields without {@code meta.qalpha}. */
  public static final Setting<FieldOptions> OPTIONS =
      dynamic("index.qalpha.options", "auto", FieldOptions::parse);

  /** How hard all segments are searched. */
  public static final Setting<QalphaSearchStrategy> SEARCH_OPTIONS =
      dynamic(
          "index.qalpha.search_options",
          "",
          text -> text.isEmpty() ? QalphaSearchStrategy.DEFAULT : QalphaSearchStrategy.of(text));

  public static final List<Setting<?>> ALL = List.of(ENABLED, OPTIONS, SEARCH_OPTIONS);

  private QalphaSettings() {}

  /** The keys of ours that settings have. Even with a null value, each needs the plugin. */
  public static List<String> keysIn(Settings settings) {
    return ALL.stream().map(Setting::getKey).filter(settings.keySet()::contains).toList();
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
