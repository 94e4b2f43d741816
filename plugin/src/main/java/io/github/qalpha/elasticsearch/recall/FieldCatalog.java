package io.github.qalpha.elasticsearch.recall;

import java.util.Optional;
import java.util.OptionalDouble;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.ElementType;

/** Tells how an index maps a vector field. It does not check who asks. */
public interface FieldCatalog {
  /**
   * A {@code dense_vector} field of one index.
   *
   * @param targetRecall what its searches aim at; empty for Elasticsearch's own formats
   */
  record Entry(int dimensions, ElementType elementType, OptionalDouble targetRecall) {}

  /** Empty unless the path is that of a {@code dense_vector} whose dimensions are known. */
  Optional<Entry> find(IndexMetadata index, String path);
}
