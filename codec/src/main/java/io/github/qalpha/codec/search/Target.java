package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.Floats;
import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.hnsw.RandomVectorScorer;

/**
 * A float or byte query, in the three forms that a search needs.
 *
 * @param floats for the lookup tables
 * @param exact scores raw vectors
 * @param decoded scores a decoded vector
 */
public record Target(float[] floats, IOSupplier<RandomVectorScorer> exact, DecodedScorer decoded) {

  /** Lucene's score for the query and a vector that some codes stand for. */
  interface DecodedScorer {
    float score(StoredCodes codes, float[] vector);
  }

  public static Target of(OpenField field, float[] query) {
    field.require(VectorEncoding.FLOAT32);
    VectorSimilarityFunction similarity = checked(field.info(), query.length);
    return new Target(
        query,
        () -> field.raw().getRandomVectorScorer(field.info().name, query),
        (codes, vector) -> similarity.compare(query, vector));
  }

  public static Target of(OpenField field, byte[] query) {
    field.require(VectorEncoding.BYTE);
    VectorSimilarityFunction similarity = checked(field.info(), query.length);
    return new Target(
        Floats.of(query),
        () -> field.raw().getRandomVectorScorer(field.info().name, query),
        (codes, vector) -> similarity.compare(query, codes.toBytes(vector)));
  }

  private static VectorSimilarityFunction checked(FieldInfo field, int dimensions) {
    if (dimensions != field.getVectorDimension()) {
      throw new IllegalArgumentException(
          "the query has "
              + dimensions
              + " dimensions and field \""
              + field.name
              + "\" has "
              + field.getVectorDimension()
              + "; embed both with the same model");
    }
    return field.getVectorSimilarityFunction();
  }
}
