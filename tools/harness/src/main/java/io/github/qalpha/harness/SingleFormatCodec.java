package io.github.qalpha.harness;

import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;

/** The default codec with one vectors format, and without the peers' cap of 1,024 dimensions. */
final class SingleFormatCodec extends FilterCodec {
  private final KnnVectorsFormat perField;

  SingleFormatCodec(KnnVectorsFormat format) {
    super(Codec.getDefault().getName(), Codec.getDefault());
    perField =
        new PerFieldKnnVectorsFormat() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
            return format;
          }

          @Override
          public int getMaxDimensions(String field) {
            return Integer.MAX_VALUE;
          }
        };
  }

  @Override
  public KnnVectorsFormat knnVectorsFormat() {
    return perField;
  }
}
