package io.github.qalpha.elasticsearch.mapping;

import io.github.qalpha.codec.QalphaVectorsFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.elasticsearch.common.settings.Settings;
import org.jspecify.annotations.Nullable;

/** Decides what a field's mapping means, and rejects what cannot work. */
public final class MappingRules {
  private static final String OPT_OUT = "set \"meta\": {\"qalpha\": \"off\"}";
  private static final String NOT_ENABLED =
      "[index.qalpha.enabled] is not true; enable it (on an open index, with ?reopen=true)";
  private static final int MAX_SAMPLE_MEGABYTES = 160;

  private final ModelStore models;

  public MappingRules(ModelStore models) {
    this.models = models;
  }

  /** What fields and the settings of their index cannot do, whichever model files a node has. */
  public Faults faults(List<MappedField> fields, Settings settings) {
    if (!QalphaSettings.ENABLED.get(settings)) {
      return ignoredOptions(fields, settings);
    }
    FieldOptions defaults = QalphaSettings.OPTIONS.get(settings);
    List<String> messages = new ArrayList<>();
    for (MappedField field : fields) {
      try {
        planOwnOrDefault(field, defaults);
      } catch (IllegalArgumentException e) {
        messages.add(explain(field, defaults, e));
      } catch (ModelStore.UnavailableException e) {
        // Shards write with other options until the file is there, and warn of it.
      }
    }
    return new Faults(messages);
  }

  private static Faults ignoredOptions(List<MappedField> fields, Settings settings) {
    Stream<String> keys =
        Stream.of(QalphaSettings.OPTIONS.getKey(), QalphaSettings.SEARCH_OPTIONS.getKey())
            .filter(settings::hasValue)
            .map(key -> "[%s] is set, but %s, or remove the setting".formatted(key, NOT_ENABLED));
    Stream<String> metas =
        fields.stream()
            .filter(field -> field.options() != null && !FieldOptions.isOff(field.options()))
            .map(
                f ->
                    f.label() + " has meta.qalpha, but " + NOT_ENABLED + ", or remove meta.qalpha");
    return new Faults(Stream.concat(keys, metas).toList());
  }

  /**
   * Checks that this node can load each model that fields or settings name.
   *
   * @throws IllegalArgumentException naming the field or the setting, the cause and the fix
   */
  public void checkModels(List<MappedField> fields, Settings settings) {
    FieldOptions defaults = QalphaSettings.OPTIONS.get(settings);
    try {
      load(defaults);
    } catch (ModelStore.UnavailableException e) {
      throw new IllegalArgumentException(
          "setting [%s] cannot be [%s]: %s"
              .formatted(QalphaSettings.OPTIONS.getKey(), defaults, e.getMessage()));
    }
    for (MappedField field : fields) {
      String own = field.options();
      try {
        load(own == null ? FieldOptions.Off.INSTANCE : FieldOptions.parse(own));
      } catch (IllegalArgumentException | ModelStore.UnavailableException e) {
        throw new IllegalArgumentException(explain(field, defaults, e));
      }
    }
  }

  private void load(FieldOptions options) throws ModelStore.UnavailableException {
    if (options instanceof FieldOptions.Pretrained pretrained) {
      models.get(pretrained.model());
    }
  }

  /**
   * Plans a field of an index that has the plugin enabled.
   *
   * @throws IllegalArgumentException naming the field, the cause and the fix
   */
  public FieldPlan plan(MappedField field, FieldOptions defaults) {
    try {
      return planOwnOrDefault(field, defaults);
    } catch (IllegalArgumentException | ModelStore.UnavailableException e) {
      throw new IllegalArgumentException(explain(field, defaults, e));
    }
  }

  private static String explain(MappedField field, FieldOptions defaults, Exception cause) {
    String own = field.options();
    String source =
        own == null
            ? QalphaSettings.OPTIONS.getKey() + " [" + defaults + "]"
            : "meta.qalpha [" + own + "]";
    return field.label() + " cannot use " + source + ": " + cause.getMessage();
  }

  private FieldPlan planOwnOrDefault(MappedField field, FieldOptions defaults)
      throws ModelStore.UnavailableException {
    String own = field.options();
    if (own != null) {
      return planWith(field, FieldOptions.parse(own));
    }
    return field.isIndexed() ? planWith(field, defaults) : FieldPlan.STOCK;
  }

  private FieldPlan planWith(MappedField field, FieldOptions given)
      throws ModelStore.UnavailableException {
    String obstacle = obstacle(field);
    if (obstacle != null && !(given instanceof FieldOptions.Off)) {
      throw new IllegalArgumentException(obstacle);
    }
    FieldOptions options = given.fittedTo(field);
    Integer dimensions = field.dimensions();
    if (options instanceof FieldOptions.Trained trained) {
      if (dimensions != null) {
        trained.options().checkDimensions(dimensions);
        checkSample(trained, dimensions);
      }
      return FieldPlan.of(trained.options());
    }
    if (options instanceof FieldOptions.Pretrained pretrained) {
      ModelStore.Entry entry = models.get(pretrained.model());
      entry
          .model()
          .checkFits(
              dimensions == null ? entry.model().dimensions() : dimensions, similarity(field));
      return new FieldPlan(
          QalphaVectorsFormat.of(entry.model(), pretrained.options()),
          pretrained + "@" + entry.digest(),
          null);
    }
    return FieldPlan.STOCK;
  }

  /** The codec allows samples that would exhaust a node's heap in a large merge. */
  private static void checkSample(FieldOptions.Trained trained, int dimensions) {
    int sample = trained.options().get("sample").map(Integer::parseInt).orElse(0);
    int limit = MAX_SAMPLE_MEGABYTES * (1 << 20) / (dimensions * Float.BYTES);
    if (sample > limit) {
      throw new IllegalArgumentException(
          "a merge would hold over %d MB of samples on the heap; use sample=%d or less, or a model"
              .formatted(MAX_SAMPLE_MEGABYTES, limit));
    }
  }

  /**
   * Why no options would make the format work for a field, or null if some would. The advice also
   * holds for a field that exists, few of whose parameters Elasticsearch will update.
   */
  public static @Nullable String obstacle(MappedField field) {
    if (!field.isVector() || !field.isIndexed()) {
      return "it is not an indexed dense_vector; remove meta.qalpha";
    }
    if (field.hasElementType("bit")) {
      return "element_type [bit] is not supported; use float, bfloat16 or byte"
          + " (reindex if the field exists), or "
          + OPT_OUT;
    }
    String type = field.indexType();
    if (type == null || type.endsWith("hnsw")) {
      return null;
    }
    String causeAndFix =
        switch (type) {
          case "flat", "int8_flat", "int4_flat" -> "would bypass the codes; use [hnsw]";
          case "bbq_flat" -> "would bypass the codes; use [bbq_hnsw], or reindex into [hnsw]";
          case "bbq_disk" ->
              "is a licensed format, which the plugin does not replace;"
                  + " use [hnsw] (reindex if the field exists)";
          default -> "is not supported; use [hnsw] (reindex if the field exists)";
        };
    return "index_options.type [%s] %s, or %s".formatted(type, causeAndFix, OPT_OUT);
  }

  /** The function that reaches Lucene: Elasticsearch normalizes floats for cosine. */
  private static VectorSimilarityFunction similarity(MappedField field) {
    String similarity = field.similarity();
    return switch (similarity == null ? "cosine" : similarity) {
      case "l2_norm" -> VectorSimilarityFunction.EUCLIDEAN;
      case "dot_product" -> VectorSimilarityFunction.DOT_PRODUCT;
      case "max_inner_product" -> VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
      default ->
          field.hasElementType("byte")
              ? VectorSimilarityFunction.COSINE
              : VectorSimilarityFunction.DOT_PRODUCT;
    };
  }
}
