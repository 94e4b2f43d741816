package io.github.qalpha.bench.rest;

import java.util.List;

/** The ways to index a {@code dense_vector} field. */
enum Format {
  /** With the mapping that Elasticsearch picks for wide vectors. */
  QALPHA("Qalpha", "bbq_hnsw"),
  BBQ_HNSW("bbq_hnsw", "bbq_hnsw"),
  INT8_HNSW("int8_hnsw", "int8_hnsw"),
  /** The floor: it builds nothing, and its searches have a filter that passes nothing. */
  FLAT("The floor", "flat");

  private final String title;
  private final String indexType;

  Format(String title, String indexType) {
    this.title = title;
    this.indexType = indexType;
  }

  String title() {
    return title;
  }

  String indexType() {
    return indexType;
  }

  /** The values of {@code oversample} among which a peer's best setting is sought. */
  List<Double> oversamples(int shards) {
    return switch (this) {
      case BBQ_HNSW ->
          shards > 1 ? List.of(1.0, 1.5, 2.0, 3.0, 4.0, 6.0) : List.of(2.0, 3.0, 4.0, 6.0, 10.0);
      case INT8_HNSW -> List.of(0.0, 1.5, 2.0);
      case QALPHA, FLAT -> List.of();
    };
  }
}
