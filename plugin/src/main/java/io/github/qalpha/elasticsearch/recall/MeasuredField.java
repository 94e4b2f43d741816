package io.github.qalpha.elasticsearch.recall;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import org.elasticsearch.action.fieldcaps.FieldCapabilities;
import org.elasticsearch.action.fieldcaps.FieldCapabilitiesResponse;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.metadata.ProjectMetadata;
import org.elasticsearch.index.IndexNotFoundException;
import org.elasticsearch.index.IndexSettings;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.ElementType;
import org.elasticsearch.search.vectors.VectorData;
import org.jspecify.annotations.Nullable;

/**
 * A vector field as all the indices of a request map it.
 *
 * @param nestedPath the innermost nested object around it
 * @param targetRecall the highest of the indices'; empty if none has Qalpha for the field
 * @param hasSequenceNumbers whether all the indices keep them
 */
record MeasuredField(
    String path,
    int dimensions,
    ElementType elementType,
    @Nullable String nestedPath,
    OptionalDouble targetRecall,
    boolean hasSequenceNumbers) {

  /**
   * Reads the mappings only of a field that the caller is shown, so that no error tells of one that
   * is hidden.
   */
  static MeasuredField of(String path, FieldCapabilitiesResponse shown, ProjectMetadata project) {
    Map<String, FieldCapabilities> types = shown.get().getOrDefault(path, Map.of());
    if (!types.keySet().equals(Set.of(DenseVectorFieldMapper.CONTENT_TYPE))
        || !types.values().stream().allMatch(FieldCapabilities::isSearchable)) {
      throw new IllegalArgumentException(
          "field [%s] is not an indexed dense_vector in every index asked for; name one that is"
              .formatted(path));
    }
    List<FieldOfIndex> fields = new ArrayList<>();
    boolean hasSequenceNumbers = true;
    for (String name : shown.getIndices()) {
      IndexMetadata index = project.index(name);
      if (index == null) {
        throw new IndexNotFoundException(name);
      }
      fields.add(FieldOfIndex.find(index, path).orElseThrow(() -> hasNoVectors(path, name)));
      hasSequenceNumbers &= !IndexSettings.DISABLE_SEQUENCE_NUMBERS.get(index.getSettings());
    }
    FieldOfIndex first = fields.getFirst();
    if (!fields.stream().allMatch(first::takesTheSameQueriesAs)) {
      throw new IllegalArgumentException(
          "field [%s] differs in dims or element_type among the indices; ask for each by itself"
              .formatted(path));
    }
    return new MeasuredField(
        path,
        first.dimensions(),
        first.elementType(),
        nestedPathOf(path, shown),
        fields.stream().flatMapToDouble(field -> field.targetRecall().stream()).max(),
        hasSequenceNumbers);
  }

  private static IllegalArgumentException hasNoVectors(String path, String index) {
    return new IllegalArgumentException(
        "field [%s] of [%s] has no vectors yet, or is an alias; name a field that has some"
            .formatted(path, index));
  }

  private static @Nullable String nestedPathOf(String path, FieldCapabilitiesResponse shown) {
    return shown.get().entrySet().stream()
        .filter(field -> path.startsWith(field.getKey() + "."))
        .filter(field -> field.getValue().containsKey("nested"))
        .map(Map.Entry::getKey)
        .max(Comparator.comparingInt(String::length))
        .orElse(null);
  }

  /** The caller's vectors, all checked before the first is searched. */
  List<TestQuery> queriesOf(List<VectorData> vectors) {
    List<TestQuery> queries = new ArrayList<>();
    for (VectorData vector : vectors) {
      try {
        queries.add(new TestQuery(checked(vector), null));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            "query_vectors[%d] does not fit field [%s] of %d dimensions: %s"
                .formatted(queries.size(), path, dimensions, e.getMessage()));
      }
    }
    return queries;
  }

  private VectorData checked(VectorData given) {
    VectorData vector =
        given.isStringVector()
            ? VectorData.decodeQueryVector(given.stringVector(), elementType, dimensions)
            : given;
    int size = elementType == ElementType.BIT ? vector.size() * Byte.SIZE : vector.size();
    if (size != dimensions) {
      throw new IllegalArgumentException("it has " + size);
    }
    return vector;
  }
}
