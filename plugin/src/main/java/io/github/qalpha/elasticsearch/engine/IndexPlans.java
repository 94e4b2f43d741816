package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.elasticsearch.mapping.FieldOptions;
import io.github.qalpha.elasticsearch.mapping.FieldPlan;
import io.github.qalpha.elasticsearch.mapping.MappedField;
import io.github.qalpha.elasticsearch.mapping.MappingRules;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.elasticsearch.index.mapper.DocumentMapper;
import org.elasticsearch.index.mapper.MapperService;
import org.elasticsearch.logging.LogManager;
import org.elasticsearch.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Plans the fields of a live index from its current mapping and settings. It never fails. */
final class IndexPlans {
  private static final Logger logger = LogManager.getLogger(IndexPlans.class);

  private final Set<String> loggedWarnings = ConcurrentHashMap.newKeySet();
  private final MapperService mapperService;
  private final MappingRules rules;
  private @Nullable DocumentMapper parsedMapper;
  private Map<String, MappedField> parsedFields = Map.of();

  IndexPlans(MapperService mapperService, MappingRules rules) {
    this.mapperService = mapperService;
    this.rules = rules;
  }

  /** The full paths of the fields that have a plan of their own. */
  Set<String> paths() {
    return fields().keySet();
  }

  boolean isBfloat16(String path) {
    MappedField field = fields().get(path);
    return field != null && field.hasElementType("bfloat16");
  }

  FieldPlan plan(String path) {
    MappedField field = fields().get(path);
    if (field == null) {
      return FieldPlan.STOCK;
    }
    try {
      return rules.plan(field, mapperService.getIndexSettings().getValue(QalphaSettings.OPTIONS));
    } catch (IllegalArgumentException e) {
      // An exception in a flush or a merge would fail the shard.
      FieldPlan fallback =
          MappingRules.obstacle(field) == null
              ? FieldPlan.of(FieldOptions.fit(QalphaOptions.AUTO, field))
              : FieldPlan.STOCK;
      String warning =
          e.getMessage() + ". Until then, new segments use [" + fallback.description() + "].";
      if (loggedWarnings.add(warning)) {
        logger.warn("{} {}", mapperService.index(), warning);
      }
      return fallback.withWarning(warning);
    }
  }

  private synchronized Map<String, MappedField> fields() {
    DocumentMapper mapper = mapperService.documentMapper();
    if (mapper != null && !mapper.equals(parsedMapper)) {
      parsedFields = MappedField.fieldsOf(mapper.mappingSource());
      parsedMapper = mapper;
    }
    return parsedFields;
  }
}
