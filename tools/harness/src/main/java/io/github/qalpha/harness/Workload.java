package io.github.qalpha.harness;

import io.github.qalpha.input.Similarity;
import java.util.List;
import org.apache.lucene.index.VectorSimilarityFunction;

/** Vectors to index, and queries that are not among them. For cosines they have unit length. */
public record Workload(List<float[]> base, List<float[]> queries, Similarity similarity) {
  public int dimensions() {
    return queries.getFirst().length;
  }

  /** Cosine runs as the dot product of unit vectors, as in Elasticsearch; HNSW is faster so. */
  public VectorSimilarityFunction indexedSimilarity() {
    return similarity == Similarity.COSINE
        ? VectorSimilarityFunction.DOT_PRODUCT
        : similarity.function();
  }

  public Workload firstVectors(int count) {
    return new Workload(base.subList(0, Math.min(count, base.size())), queries, similarity);
  }

  public Workload firstQueries(int count) {
    return new Workload(base, queries.subList(0, Math.min(count, queries.size())), similarity);
  }
}
