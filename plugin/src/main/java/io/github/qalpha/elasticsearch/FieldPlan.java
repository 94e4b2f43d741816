package io.github.qalpha.elasticsearch;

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
record FieldPlan(
    @Nullable QalphaVectorsFormat format, String description, @Nullable String warning) {
  static final FieldPlan STOCK = new FieldPlan(null, FieldOptions.Off.INSTANCE.toString(), null);

  static FieldPlan of(QalphaOptions options) {
    return new FieldPlan(QalphaVectorsFormat.of(options), options.toString(), null);
  }

  FieldPlan withWarning(String text) {
    return new FieldPlan(format, description, text);
  }
}
