package io.github.qalpha.codec.write;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.lucene.codecs.hnsw.FlatFieldVectorsWriter;
import org.apache.lucene.index.DocsWithFieldSet;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.util.RamUsageEstimator;

/** Buffers the vectors of a field that keeps only codes. Unlike Lucene's, it is never written. */
final class UnsavedVectors<T> extends FlatFieldVectorsWriter<T> {
  private final FieldInfo field;
  private final UnaryOperator<T> copier;
  private final List<T> vectors = new ArrayList<>();
  private final DocsWithFieldSet documents = new DocsWithFieldSet();
  private int lastDocument = -1;
  private boolean finished;

  private UnsavedVectors(FieldInfo field, UnaryOperator<T> copier) {
    this.field = field;
    this.copier = copier;
  }

  static UnsavedVectors<?> of(FieldInfo field) {
    return field.getVectorEncoding() == VectorEncoding.BYTE
        ? new UnsavedVectors<byte[]>(field, byte[]::clone)
        : new UnsavedVectors<float[]>(field, float[]::clone);
  }

  @Override
  public void addValue(int docID, T vector) {
    if (docID == lastDocument) {
      throw new IllegalArgumentException(
          "field \"" + field.name + "\" has two vectors in one document; give each its own");
    }
    lastDocument = docID;
    documents.add(docID);
    vectors.add(copyValue(vector));
  }

  @Override
  public T copyValue(T vector) {
    return copier.apply(vector);
  }

  @Override
  public List<T> getVectors() {
    return vectors;
  }

  @Override
  public DocsWithFieldSet getDocsWithFieldSet() {
    return documents;
  }

  @Override
  public void finish() {
    finished = true;
  }

  @Override
  public boolean isFinished() {
    return finished;
  }

  @Override
  public long ramBytesUsed() {
    long each =
        RamUsageEstimator.NUM_BYTES_OBJECT_REF
            + RamUsageEstimator.NUM_BYTES_ARRAY_HEADER
            + (long) field.getVectorDimension() * field.getVectorEncoding().byteSize;
    return documents.ramBytesUsed() + each * vectors.size();
  }
}
