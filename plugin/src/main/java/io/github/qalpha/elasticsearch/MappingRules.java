package io.github.qalpha.elasticsearch;

import io.github.qalpha.codec.QalphaVectorsFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.elasticsearch.common.settings.Settings;
import org.jspecify.annotations.Nullable;

/** Decides what a field's mapping means, and rejects what cannot work. */
final class MappingRules {
  private static final String OPT_OUT = "set \"meta\": {\"qalpha\": \"off\"}";
  private static final Pattern SAMPLE = Pattern.compile(",sample=(\\d+)");
  private static final int MAX_SAMPLE_MEGABYTES = 160;

  private final ModelStore models;

  MappingRules(ModelStore models) {
    this.models = models;
  }

  /**
   * Checks fields against the settings of their index.
   *
   * @throws IllegalArgumentException naming the field, the cause and the fix
   */
  void check(List<MappedField> fields, Settings settings) {
    if (QalphaSettings.ENABLED.get(settings)) {
      FieldOptions defaults = QalphaSettings.OPTIONS.get(settings);
      fields.forEach(field -> plan(field, defaults));
      return;
    }
    for (MappedField field : fields) {
      if (field.options() != null) {
        throw new IllegalArgumentException(
            "%s has meta.qalpha, but [%s] is not true; enable it, or remove meta.qalpha"
                .formatted(field.label(), QalphaSettings.ENABLED.getKey()));
      }
    }
  }

  /**
   * Plans a field of an index that has the plugin enabled.
   *
   * @throws IllegalArgumentException naming the field, the cause and the fix
   */
  FieldPlan plan(MappedField field, FieldOptions defaults) {
    String own = field.options();
    if (own == null && !field.isIndexed()) {
      return FieldPlan.STOCK;
    }
    try {
      return planWith(field, own == null ? defaults : FieldOptions.parse(own));
    } catch (IllegalArgumentException e) {
      String source =
          own == null
              ? QalphaSettings.OPTIONS.getKey() + " [" + defaults + "]"
              : "meta.qalpha [" + own + "]";
      throw new IllegalArgumentException(
          field.label() + " cannot use " + source + ": " + e.getMessage());
    }
  }

  private FieldPlan planWith(MappedField field, FieldOptions options) {
    String obstacle = obstacle(field);
    if (obstacle != null && !(options instanceof FieldOptions.Off)) {
      throw new IllegalArgumentException(obstacle);
    }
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
  private static void checkSample(FieldOptions.Trained options, int dimensions) {
    Matcher sample = SAMPLE.matcher(options.toString());
    int limit = MAX_SAMPLE_MEGABYTES * (1 << 20) / (dimensions * Float.BYTES);
    if (sample.find() && Integer.parseInt(sample.group(1)) > limit) {
      throw new IllegalArgumentException(
          "a merge would hold over %d MB of samples on the heap; use sample=%d or less, or a model"
              .formatted(MAX_SAMPLE_MEGABYTES, limit));
    }
  }

  /** Why no options would make the format work for a field, or null if some would. */
  static @Nullable String obstacle(MappedField field) {
    if (!field.isVector() || !field.isIndexed()) {
      return "it is not an indexed dense_vector; make it one, or remove meta.qalpha";
    }
    if (field.hasElementType("bit")) {
      return "element_type [bit] is not supported; use float, bfloat16 or byte, or " + OPT_OUT;
    }
    String indexType = field.indexType();
    if (indexType != null && !indexType.endsWith("hnsw")) {
      return "index_options.type [%s] would bypass the codes; use [hnsw], or %s"
          .formatted(indexType, OPT_OUT);
    }
    return null;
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
