package io.github.qalpha.elasticsearch;

import java.io.IOException;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.Sorter;
import org.apache.lucene.util.IORunnable;
import org.elasticsearch.index.codec.vectors.BFloat16;
import org.jspecify.annotations.Nullable;

/**
 * Rounds new vectors to bfloat16. Elasticsearch leaves that to the format, and scores and {@code
 * _source} must not depend on which format a segment has.
 */
final class Bfloat16Writer extends KnnVectorsWriter {
  private final KnnVectorsWriter delegate;

  Bfloat16Writer(KnnVectorsWriter delegate) {
    this.delegate = delegate;
  }

  @Override
  public KnnFieldVectorsWriter<float[]> addField(FieldInfo fieldInfo) throws IOException {
    @SuppressWarnings("unchecked") // bfloat16 reaches Lucene as floats
    var floats = (KnnFieldVectorsWriter<float[]>) delegate.addField(fieldInfo);
    return new KnnFieldVectorsWriter<>() {
      @Override
      public void addValue(int doc, float[] vector) throws IOException {
        floats.addValue(doc, rounded(vector));
      }

      @Override
      public float[] copyValue(float[] vector) {
        return floats.copyValue(vector);
      }

      @Override
      public long ramBytesUsed() {
        return floats.ramBytesUsed();
      }
    };
  }

  private static float[] rounded(float[] vector) {
    float[] rounded = new float[vector.length];
    for (int d = 0; d < vector.length; d++) {
      rounded[d] = BFloat16.truncateToBFloat16(vector[d]);
    }
    return rounded;
  }

  @Override
  public void flush(int maxDoc, Sorter.@Nullable DocMap sortMap) throws IOException {
    delegate.flush(maxDoc, sortMap);
  }

  @Override
  public @Nullable IORunnable mergeOneField(FieldInfo fieldInfo, MergeState mergeState)
      throws IOException {
    return delegate.mergeOneField(fieldInfo, mergeState);
  }

  @Override
  public void finish() throws IOException {
    delegate.finish();
  }

  @Override
  public long ramBytesUsed() {
    return delegate.ramBytesUsed();
  }

  @Override
  public void close() throws IOException {
    delegate.close();
  }
}
