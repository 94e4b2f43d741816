package io.github.qalpha.harness;

import io.github.qalpha.input.Similarity;
import java.util.List;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.jspecify.annotations.Nullable;

/**
 * Vectors to index, and queries that are not among them. For cosines they have unit length.
 *
 * @param parents each row's parent if the rows are nested, with siblings next to each other
 */
public record Workload(
    List<float[]> base, List<float[]> queries, Similarity similarity, int @Nullable [] parents) {
  public Workload(List<float[]> base, List<float[]> queries, Similarity similarity) {
    this(base, queries, similarity, null);
  }

  /** A search returns one row of each parent. A row that is not nested is its own. */
  int parent(int row) {
    return parents == null ? row : parents[row];
  }

  /** The row after this one's last sibling. */
  int endOfSiblings(int row) {
    int end = row + 1;
    while (end < base.size() && parent(end) == parent(row)) {
      end++;
    }
    return end;
  }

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
    return new Workload(
        base.subList(0, Math.min(count, base.size())), queries, similarity, parents);
  }

  public Workload firstQueries(int count) {
    return new Workload(
        base, queries.subList(0, Math.min(count, queries.size())), similarity, parents);
  }
}
