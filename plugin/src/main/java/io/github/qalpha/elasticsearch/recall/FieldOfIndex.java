package io.github.qalpha.elasticsearch.recall;

import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.elasticsearch.mapping.FieldOptions;
import io.github.qalpha.elasticsearch.mapping.MappedField;
import io.github.qalpha.elasticsearch.mapping.MappingRules;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.util.Optional;
import java.util.OptionalDouble;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.ElementType;

/**
 * A {@code dense_vector} field as one index maps it.
 *
 * @param targetRecall what its searches aim at; empty for Elasticsearch's own formats
 */
record FieldOfIndex(int dimensions, ElementType elementType, OptionalDouble targetRecall) {
  /** Empty unless the field's dimensions are known. It does not check who asks. */
  static Optional<FieldOfIndex> find(IndexMetadata index, String path) {
    MappedField field = MappedField.fieldsOf(index).get(path);
    if (field == null || field.dimensions() == null) {
      return Optional.empty();
    }
    ElementType elementType = ElementType.fromString(field.elementType());
    return Optional.of(
        new FieldOfIndex(field.dimensions(), elementType, targetOf(field, index.getSettings())));
  }

  boolean takesTheSameQueriesAs(FieldOfIndex other) {
    return dimensions == other.dimensions && elementType == other.elementType;
  }

  private static OptionalDouble targetOf(MappedField field, Settings settings) {
    if (!QalphaSettings.ENABLED.get(settings) || MappingRules.obstacle(field) != null) {
      return OptionalDouble.empty();
    }
    OptionalDouble overruling = QalphaSettings.SEARCH_OPTIONS.get(settings).recall();
    return optionsOf(field, settings) instanceof FieldOptions.Coded coded
        ? OptionalDouble.of(overruling.orElse(coded.options().recall()))
        : OptionalDouble.empty();
  }

  private static FieldOptions optionsOf(MappedField field, Settings settings) {
    String own = field.options();
    try {
      return own == null ? QalphaSettings.OPTIONS.get(settings) : FieldOptions.parse(own);
    } catch (IllegalArgumentException inheritedUnchecked) {
      // Its shards write with the defaults, and the statistics warn of it.
      return new FieldOptions.Trained(QalphaOptions.AUTO);
    }
  }
}
