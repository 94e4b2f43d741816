package io.github.qalpha.elasticsearch.guard;

import io.github.qalpha.elasticsearch.engine.EngineChoice;
import io.github.qalpha.elasticsearch.mapping.MappedField;
import io.github.qalpha.elasticsearch.mapping.MappingRules;
import java.util.List;
import java.util.Map;
import org.apache.lucene.search.Query;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.index.IndexSettings;
import org.elasticsearch.index.mapper.IndexType;
import org.elasticsearch.index.mapper.MappedFieldType;
import org.elasticsearch.index.mapper.MappingLookup;
import org.elasticsearch.index.mapper.MetadataFieldMapper;
import org.elasticsearch.index.mapper.ValueFetcher;
import org.elasticsearch.index.query.SearchExecutionContext;
import org.jspecify.annotations.Nullable;

/**
 * Checks each new mapping of an index that the plugin writes, dynamic updates included. It is a
 * metadata field that stores nothing, since those get to see the whole mapping.
 */
public final class MappingGuard extends MetadataFieldMapper {
  public static final String NAME = "_qalpha";

  private final IndexSettings index;
  private final MappingRules rules;

  private MappingGuard(IndexSettings index, MappingRules rules) {
    super(new EmptyFieldType());
    this.index = index;
    this.rules = rules;
  }

  /** Null for other indices, where the field would show in {@code _field_caps}. */
  public static @Nullable MappingGuard of(IndexSettings index, MappingRules rules) {
    return EngineChoice.isQalpha(index) ? new MappingGuard(index, rules) : null;
  }

  @Override
  protected void doValidate(MappingLookup mappers) {
    // This also runs when a shard opens, which must not fail: only new faults count.
    IndexMetadata metadata = index.getIndexMetadata();
    boolean inheritsMapping = metadata.mapping() == null && metadata.getResizeSourceIndex() != null;
    if (inheritsMapping) {
      return;
    }
    List<MappedField> accepted = MappedField.declaredIn(metadata);
    List<MappedField> changed =
        MappedField.declaredIn(mappers.getMapping().toCompressedXContent()).stream()
            .filter(field -> !accepted.contains(field))
            .toList();
    if (!changed.isEmpty()) {
      Settings settings = index.getSettings();
      rules.faults(changed, settings).since(rules.faults(accepted, settings)).refuseAny();
    }
  }

  @Override
  protected String contentType() {
    return NAME;
  }

  private static final class EmptyFieldType extends MappedFieldType {
    EmptyFieldType() {
      super(NAME, IndexType.NONE, false, Map.of());
    }

    @Override
    public String typeName() {
      return NAME;
    }

    @Override
    public ValueFetcher valueFetcher(SearchExecutionContext context, @Nullable String format) {
      return ValueFetcher.EMPTY;
    }

    @Override
    public Query termQuery(Object value, @Nullable SearchExecutionContext context) {
      throw new IllegalArgumentException("field [" + NAME + "] holds nothing to search");
    }
  }
}
