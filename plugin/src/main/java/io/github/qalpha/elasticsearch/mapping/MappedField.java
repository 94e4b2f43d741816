package io.github.qalpha.elasticsearch.mapping;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.metadata.MappingMetadata;
import org.elasticsearch.common.compress.CompressedXContent;
import org.elasticsearch.common.xcontent.XContentHelper;
import org.elasticsearch.index.mapper.MapperService;
import org.elasticsearch.xcontent.XContentType;
import org.jspecify.annotations.Nullable;

/**
 * A {@code dense_vector} field, or any other field with {@code meta.qalpha}. It is read from the
 * mapping's JSON, because templates have no other form. Malformed JSON is left for Elasticsearch to
 * reject.
 *
 * @param label how messages name it, such as {@code field [title.vector]}
 * @param definition its JSON object
 */
public record MappedField(String label, Map<?, ?> definition) {
  private static final String DENSE_VECTOR = "dense_vector";

  /** The fields of a mapping, by full path. */
  public static Map<String, MappedField> fieldsOf(CompressedXContent mapping) {
    Map<String, MappedField> fields = new LinkedHashMap<>();
    collect("", root(mapping), fields);
    return fields;
  }

  public static Map<String, MappedField> fieldsOf(IndexMetadata index) {
    MappingMetadata mapping = index.mapping();
    return mapping == null ? Map.of() : fieldsOf(mapping.source());
  }

  /** The fields of a mapping, then the fields that its dynamic templates would add. */
  public static List<MappedField> declaredIn(CompressedXContent mapping) {
    Map<?, ?> root = root(mapping);
    Map<String, MappedField> fields = new LinkedHashMap<>();
    collect("", root, fields);
    if (root.get("dynamic_templates") instanceof List<?> templates) {
      for (Object entry : templates) {
        object(entry).forEach((name, template) -> collectTemplate(name, object(template), fields));
      }
    }
    return List.copyOf(fields.values());
  }

  public static List<MappedField> declaredIn(IndexMetadata index) {
    MappingMetadata mapping = index.mapping();
    return mapping == null ? List.of() : declaredIn(mapping.source());
  }

  private static Map<?, ?> root(CompressedXContent mapping) {
    Map<String, Object> json =
        XContentHelper.convertToMap(mapping.compressedReference(), true, XContentType.JSON).v2();
    return object(json.getOrDefault(MapperService.SINGLE_MAPPING_NAME, json));
  }

  private static void collect(String prefix, Map<?, ?> parent, Map<String, MappedField> fields) {
    for (String children : List.of("properties", "fields")) {
      for (Map.Entry<?, ?> child : object(parent.get(children)).entrySet()) {
        String path = prefix + child.getKey();
        MappedField field = new MappedField("field [" + path + "]", object(child.getValue()));
        if (field.isVector() || field.options() != null) {
          fields.put(path, field);
        }
        collect(path + ".", field.definition, fields);
      }
    }
  }

  private static void collectTemplate(
      Object name, Map<?, ?> template, Map<String, MappedField> fields) {
    MappedField field =
        new MappedField("dynamic template [" + name + "]", object(template.get("mapping")));
    String options = field.options();
    boolean awaitsPlaceholders = options != null && options.contains("{");
    if (field.isVector() && !awaitsPlaceholders) {
      fields.put(field.label, field);
    }
  }

  private static Map<?, ?> object(@Nullable Object json) {
    return json instanceof Map<?, ?> map ? map : Map.of();
  }

  private static @Nullable String text(@Nullable Object json) {
    return json instanceof String string ? string : null;
  }

  public boolean isVector() {
    return DENSE_VECTOR.equals(definition.get("type"));
  }

  public boolean isIndexed() {
    return !String.valueOf(definition.get("index")).equals("false");
  }

  /** The value of {@code meta.qalpha}. */
  public @Nullable String options() {
    return text(object(definition.get("meta")).get("qalpha"));
  }

  /** Whether this is the same field as another, with the same {@code meta.qalpha}. */
  public boolean asksTheSameAs(MappedField other) {
    return label.equals(other.label) && Objects.equals(options(), other.options());
  }

  /** Null until the first document arrives, unless the mapping gives it. */
  public @Nullable Integer dimensions() {
    return definition.get("dims") instanceof Integer dims && dims > 0 ? dims : null;
  }

  public String elementType() {
    return Objects.requireNonNullElse(text(definition.get("element_type")), "float");
  }

  public boolean hasElementType(String type) {
    return type.equals(elementType());
  }

  @Nullable String similarity() {
    return text(definition.get("similarity"));
  }

  public boolean rescoresOnDisk() {
    Object value = object(definition.get("index_options")).get("on_disk_rescore");
    return String.valueOf(value).equals("true");
  }

  @Nullable String indexType() {
    return text(object(definition.get("index_options")).get("type"));
  }
}
