package io.github.qalpha.codec.write;

import io.github.qalpha.codec.raw.RawType;
import io.github.qalpha.codec.segment.Floats;
import io.github.qalpha.codec.segment.Metrics;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.VectorSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.index.DocsWithFieldSet;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.Sorter;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.util.LongValues;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * Holds a field's vectors, as they will be read back, until the segment is flushed. Refuses those
 * that cannot be coded or stored.
 */
final class FieldBuffer<T> extends KnnFieldVectorsWriter<T> {
  private final FieldInfo field;
  private final Configuration configuration;
  private final UnaryOperator<T> copier;
  private final List<T> vectors = new ArrayList<>();
  private final DocsWithFieldSet documents = new DocsWithFieldSet();
  private int lastDocument = -1;

  private FieldBuffer(FieldInfo field, Configuration configuration, UnaryOperator<T> copier) {
    this.field = field;
    this.configuration = configuration;
    this.copier = copier;
  }

  static FieldBuffer<?> of(FieldInfo field, Configuration configuration) {
    RawType type = RawType.of(field, configuration.options());
    return field.getVectorEncoding() == VectorEncoding.BYTE
        ? new FieldBuffer<byte[]>(field, configuration, byte[]::clone)
        : new FieldBuffer<float[]>(field, configuration, vector -> rounded(field, type, vector));
  }

  private static float[] rounded(FieldInfo field, RawType type, float[] vector) {
    float[] rounded = type.rounded(field, vector);
    if (type != RawType.EXACT && !RawType.holds(field, rounded)) {
      throw refusal(
          field,
          "raw="
              + type
              + " would round this vector to infinity, or to a zero that has no cosine;"
              + " scale it, or remove raw="
              + type);
    }
    return rounded;
  }

  private static IllegalArgumentException refusal(FieldInfo field, String reason) {
    return new IllegalArgumentException("field \"" + field.name + "\": " + reason);
  }

  FieldInfo field() {
    return field;
  }

  int size() {
    return vectors.size();
  }

  // Refusing here loses one document; refusing the field would close the IndexWriter.
  @Override
  public void addValue(int docID, T vector) {
    if (docID == lastDocument) {
      // In Lucene's words, which its tests and its users' code expect.
      throw new IllegalArgumentException(
          "VectorValuesField \""
              + field.name
              + "\" appears more than once in this document (only one value is allowed per field)");
    }
    if (vectors.isEmpty()) {
      configuration.check(field);
    }
    Model model = configuration.model();
    if (configuration.codesOnly()
        && model != null
        && Metrics.needsUnitVectors(model, field.getVectorSimilarityFunction())
        && !Metrics.isUnit(Floats.of(vector))) {
      throw refusal(
          field,
          "the model codes only unit vectors, and raw=off would lose this one's length; normalize it, or train on vectors like it");
    }
    vectors.add(copyValue(vector));
    documents.add(docID);
    lastDocument = docID;
  }

  @Override
  public T copyValue(T vector) {
    return copier.apply(vector);
  }

  @Override
  public long ramBytesUsed() {
    long each =
        RamUsageEstimator.NUM_BYTES_OBJECT_REF
            + RamUsageEstimator.NUM_BYTES_ARRAY_HEADER
            + (long) RawType.EXACT.bytes(field);
    return documents.ramBytesUsed() + each * vectors.size();
  }

  /** The vectors in the order of the flushed segment. */
  FieldVectors sorted(Sorter.@Nullable DocMap sortMap) throws IOException {
    DocsWithFieldSet sorted = documents;
    int[] oldOrdinals = IntStream.range(0, vectors.size()).toArray();
    if (sortMap != null) {
      sorted = new DocsWithFieldSet();
      KnnVectorsWriter.mapOldOrdToNewOrd(documents, sortMap, null, oldOrdinals, sorted);
    }
    VectorSource source =
        VectorSource.of(
            vectors.size(),
            field.getVectorDimension(),
            ord -> Floats.of(vectors.get(oldOrdinals[ord])));
    return new FieldVectors(source, sorted, List.of(), LongValues.IDENTITY);
  }
}
