package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.Sorter;
import org.apache.lucene.util.IORunnable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A merge that never reaches the format's own method fails, where it once emptied the field. */
class LostVectorsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "true|field \"v\" was given 60 vectors, but 0 were written",
        "false|no vector field was flushed or merged"
      })
  void theMergeIsAbandoned(boolean addsVectors, String message) throws IOException {
    List<float[]> vectors = Vectors.documents(60, 8);
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), EUCLIDEAN)) {
      index
          .add(vectors.subList(0, 30))
          .add(vectors.subList(30, 60))
          .switchTo(new Misrouting(addsVectors));
      assertThatThrownBy(index::merge)
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining(message);
      assertThat(index.switchTo(new QalphaVectorsFormat()).merge().readBack())
          .containsExactlyElementsOf(vectors);
    }
  }

  /** Merges by Lucene's default, as 10.4 did, or not at all. */
  private static final class Misrouting extends KnnVectorsFormat {
    private final KnnVectorsFormat format = new QalphaVectorsFormat();
    private final boolean addsVectors;

    Misrouting(boolean addsVectors) {
      super(QalphaVectorsFormat.NAME);
      this.addsVectors = addsVectors;
    }

    @Override
    public KnnVectorsWriter fieldsWriter(SegmentWriteState state) throws IOException {
      KnnVectorsWriter writer = format.fieldsWriter(state);
      return new KnnVectorsWriter() {
        @Override
        public IORunnable mergeOneField(FieldInfo field, MergeState merge) throws IOException {
          return addsVectors ? super.mergeOneField(field, merge) : null;
        }

        @Override
        public KnnFieldVectorsWriter<?> addField(FieldInfo field) throws IOException {
          return writer.addField(field);
        }

        @Override
        public void flush(int maxDoc, Sorter.DocMap sortMap) throws IOException {
          writer.flush(maxDoc, sortMap);
        }

        @Override
        public void finish() throws IOException {
          writer.finish();
        }

        @Override
        public long ramBytesUsed() {
          return writer.ramBytesUsed();
        }

        @Override
        public void close() throws IOException {
          writer.close();
        }
      };
    }

    @Override
    public KnnVectorsReader fieldsReader(SegmentReadState state) throws IOException {
      return format.fieldsReader(state);
    }

    @Override
    public int getMaxDimensions(String field) {
      return format.getMaxDimensions(field);
    }
  }
}
