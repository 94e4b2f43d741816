package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.Floats;
import io.github.qalpha.codec.segment.OpenField;
import java.io.IOException;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.VectorScorer;
import org.apache.lucene.util.hnsw.RandomVectorScorer;
import org.jspecify.annotations.Nullable;

/**
 * A query vector of either of Lucene's encodings.
 *
 * @param bytes null unless the query is one of bytes
 */
public record Target(float[] floats, byte @Nullable [] bytes) {
  static Target of(float[] query) {
    return new Target(query, null);
  }

  static Target of(byte[] query) {
    return new Target(Floats.of(query), query);
  }

  public static Target of(OpenField field, float[] query) {
    return of(query).checkedAgainst(field);
  }

  public static Target of(OpenField field, byte[] query) {
    return of(query).checkedAgainst(field);
  }

  private Target checkedAgainst(OpenField field) {
    field.require(encoding());
    FieldInfo info = field.info();
    if (floats.length != info.getVectorDimension()) {
      throw new IllegalArgumentException(
          "the query has "
              + floats.length
              + " dimensions and field \""
              + info.name
              + "\" has "
              + info.getVectorDimension()
              + "; embed both with the same model");
    }
    return this;
  }

  private VectorEncoding encoding() {
    return bytes == null ? VectorEncoding.FLOAT32 : VectorEncoding.BYTE;
  }

  /** Whether the segment has such vectors. Like Lucene's queries, throws if it has another kind. */
  boolean appliesTo(LeafReader segment, String field) {
    FieldInfo info = segment.getFieldInfos().fieldInfo(field);
    if (bytes == null) {
      FloatVectorValues.checkField(segment, field);
    } else {
      ByteVectorValues.checkField(segment, field);
    }
    return info != null && info.hasVectorValues();
  }

  /** Scores raw vectors by their ordinals. */
  RandomVectorScorer scorer(OpenField field) throws IOException {
    return bytes == null
        ? field.raw().getRandomVectorScorer(field.info().name, floats)
        : field.raw().getRandomVectorScorer(field.info().name, bytes);
  }

  /** The most exact scorer that a segment of any format has, or null if it has no vectors. */
  @Nullable VectorScorer rescorer(LeafReader segment, String field) throws IOException {
    if (bytes == null) {
      FloatVectorValues values = segment.getFloatVectorValues(field);
      return values == null || values.size() == 0 ? null : values.rescorer(floats);
    }
    ByteVectorValues values = segment.getByteVectorValues(field);
    return values == null || values.size() == 0 ? null : values.rescorer(bytes);
  }

  void search(LeafReader segment, String field, KnnCollector collector, AcceptDocs accepted)
      throws IOException {
    if (bytes == null) {
      segment.searchNearestVectors(field, floats, collector, accepted);
    } else {
      segment.searchNearestVectors(field, bytes, collector, accepted);
    }
  }
}
