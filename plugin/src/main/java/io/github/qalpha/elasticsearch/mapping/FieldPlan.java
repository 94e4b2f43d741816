package io.github.qalpha.elasticsearch.mapping;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import org.jspecify.annotations.Nullable;

/**
 * How a field's next segment is written.
 *
 * @param format null for Elasticsearch's own format
 * @param description the options in canonical form; segments that share it were written alike
 * @param warning why the field does not get what its mapping and settings ask for
 */
public record FieldPlan(
    @Nullable QalphaVectorsFormat format, String description, @Nullable String warning) {
  public static final FieldPlan STOCK =
      new FieldPlan(null, FieldOptions.Off.INSTANCE.toString(), null);

  public static FieldPlan of(QalphaOptions options) {
    return new FieldPlan(QalphaVectorsFormat.of(options), options.toString(), null);
  }

  public FieldPlan withWarning(String text) {
    return new FieldPlan(format, description, text);
  }
}
