package io.github.qalpha.codec.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** When a filter stops looking up documents, and marks the codes that pass. */
class AcceptedTest {
  private static final int RUNS = 80;
  private static final int SIZE = RUNS * Long.SIZE;

  private static DirectoryReader reader;
  private static OpenField field;
  private static StoredCodes codes;

  @BeforeAll
  static void build() throws IOException {
    QalphaVectorsFormat format = new QalphaVectorsFormat();
    IndexWriterConfig config = new IndexWriterConfig();
    config.setCodec(
        new Lucene104Codec() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String name) {
            return format;
          }
        });
    try (IndexWriter writer = new IndexWriter(new ByteBuffersDirectory(), config)) {
      for (float[] vector : WordNetSample.load().vectors().subList(0, SIZE)) {
        writer.addDocument(List.of(new KnnFloatVectorField("v", vector)));
      }
      reader = DirectoryReader.open(writer);
    }
    CodecReader only = (CodecReader) reader.leaves().getFirst().reader();
    field = OpenSegment.find(only.getVectorReader(), "v").orElseThrow();
    codes = field.codes();
  }

  @AfterAll
  static void close() throws IOException {
    reader.close();
  }

  private static SlotFilter oneIn(int period) throws IOException {
    FixedBitSet bits = new FixedBitSet(SIZE);
    IntStream.range(0, SIZE).filter(doc -> doc % period == 0).forEach(bits::set);
    AcceptDocs accepted =
        AcceptDocs.fromIteratorSupplier(
            () -> new BitSetIterator(bits, bits.cardinality()), null, SIZE);
    return Accepted.of(field, codes, accepted);
  }

  /** Scans runs of codes, each of which offers one document. */
  private static int runsBeforeMarking(SlotFilter filter, IntUnaryOperator offered)
      throws IOException {
    int run = 0;
    for (; run < RUNS && filter.mayAccept(run * Long.SIZE) == -1; run++) {
      filter.accepts(codes.slot(offered.applyAsInt(run), 0));
    }
    return run;
  }

  @Test
  void aWideFilterIsNotMarkedWhileItsShareOfTheCandidatesPass() throws IOException {
    assertThat(runsBeforeMarking(oneIn(4), run -> run)).isEqualTo(RUNS);
  }

  @Test
  void aWideFilterIsSoonMarkedIfNoCandidatesPass() throws IOException {
    assertThat(runsBeforeMarking(oneIn(4), run -> 4 * run + 1)).isBetween(1, RUNS / 4);
  }

  @Test
  void aFilterThatPassesFewerThanThereAreListsIsMarkedAtOnce() throws IOException {
    SlotFilter filter = oneIn(100);
    assertThat(runsBeforeMarking(filter, run -> run)).isZero();
    assertThat(IntStream.range(0, SIZE).filter(filter::accepts).map(codes::ordinal).sorted())
        .containsExactlyElementsOf(
            IntStream.range(0, SIZE).filter(doc -> doc % 100 == 0).boxed().toList());
  }
}
