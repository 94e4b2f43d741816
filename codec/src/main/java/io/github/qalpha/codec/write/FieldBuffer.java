package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.Floats;
import io.github.qalpha.codec.segment.Metrics;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.VectorSource;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.codecs.hnsw.FlatFieldVectorsWriter;
import org.apache.lucene.index.DocsWithFieldSet;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.Sorter;
import org.jspecify.annotations.Nullable;

/** Holds a field's vectors until the segment is flushed, and refuses those that cannot be coded. */
final class FieldBuffer<T> extends KnnFieldVectorsWriter<T> {
  private final FieldInfo field;
  private final Configuration configuration;
  private final FlatFieldVectorsWriter<T> vectors;

  FieldBuffer(FieldInfo field, Configuration configuration, FlatFieldVectorsWriter<T> vectors) {
    this.field = field;
    this.configuration = configuration;
    this.vectors = vectors;
  }

  FieldInfo field() {
    return field;
  }

  // Refusing here loses one document; refusing the field would close the IndexWriter.
  @Override
  public void addValue(int docID, T vector) throws IOException {
    if (vectors.getVectors().isEmpty()) {
      configuration.check(field);
    }
    Model model = configuration.model();
    if (configuration.codesOnly()
        && model != null
        && Metrics.needsUnitVectors(model, field.getVectorSimilarityFunction())
        && !Metrics.isUnit(Floats.of(vector))) {
      throw new IllegalArgumentException(
          "field \""
              + field.name
              + "\": the model codes only unit vectors, and raw=off would lose this one's length; normalize it, or train on vectors like it");
    }
    vectors.addValue(docID, vector);
  }

  @Override
  public T copyValue(T vector) {
    return vectors.copyValue(vector);
  }

  @Override
  public long ramBytesUsed() {
    return vectors.ramBytesUsed();
  }

  /** The vectors in the order of the flushed segment. */
  FieldVectors sorted(Sorter.@Nullable DocMap sortMap) throws IOException {
    List<T> buffered = vectors.getVectors();
    DocsWithFieldSet documents = vectors.getDocsWithFieldSet();
    int[] oldOrdinals = IntStream.range(0, buffered.size()).toArray();
    if (sortMap != null) {
      documents = new DocsWithFieldSet();
      KnnVectorsWriter.mapOldOrdToNewOrd(
          vectors.getDocsWithFieldSet(), sortMap, null, oldOrdinals, documents);
    }
    VectorSource source =
        VectorSource.of(
            buffered.size(),
            field.getVectorDimension(),
            ord -> Floats.of(buffered.get(oldOrdinals[ord])));
    return new FieldVectors(source, documents, List.of(), new int[0]);
  }
}
