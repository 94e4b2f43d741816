package io.github.qalpha.input;

import static io.github.qalpha.input.Fixtures.assertRefused;
import static io.github.qalpha.input.Fixtures.readAll;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KnnByteVectorField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IndexInputTest {
  @TempDir Path folder;

  private static IndexWriterConfig config(KnnVectorsFormat format) {
    return new IndexWriterConfig()
        .setSoftDeletesField("soft")
        .setMergePolicy(NoMergePolicy.INSTANCE)
        .setCodec(
            new Lucene104Codec() {
              @Override
              public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
                return format;
              }
            });
  }

  private static Selection field(String name) {
    return Fixtures.selection(null, name, 0);
  }

  private Similarity similarity(Selection selection) throws IOException {
    VectorFile file = VectorFile.open(List.of(folder), selection, Progress.SILENT);
    assertThat(file.namesSimilarity()).isTrue();
    return file.likelySimilarity();
  }

  private static void add(IndexWriter writer, List<float[]> vectors, int from, int to)
      throws IOException {
    for (int id = from; id < to; id++) {
      writer.addDocument(
          List.of(
              new StringField("id", "" + id, Field.Store.NO),
              new KnnFloatVectorField(
                  "v", vectors.get(id), VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT)));
    }
  }

  @Test
  void readsTheLiveVectorsOfTheLastCommitWhileAWriterHoldsTheLock() throws IOException {
    List<float[]> vectors = TestVectors.wordNet(0, 300, 16);
    try (Directory directory = FSDirectory.open(folder)) {
      try (IndexWriter writer =
          new IndexWriter(directory, config(QalphaVectorsFormat.of("pq,m=4,k=16,lists=2,min=1")))) {
        add(writer, vectors, 0, 200);
      }
      try (IndexWriter writer =
          new IndexWriter(directory, config(new Lucene104HnswScalarQuantizedVectorsFormat()))) {
        writer.addDocument(List.of());
        writer.flush();
        writer.addDocument(List.of());
        add(writer, vectors, 200, 300);
        writer.deleteDocuments(new Term("id", "7"));
        writer.updateDocValues(new Term("id", "250"), new NumericDocValuesField("soft", 1));
        writer.commit();
        add(writer, vectors, 0, 5);
        writer.flush();
        String[] files = directory.listAll();

        List<float[]> live = new ArrayList<>(vectors);
        live.remove(250);
        live.remove(7);
        assertThat(readAll(folder)).containsExactlyElementsOf(live);
        assertThat(similarity(Selection.NONE)).isEqualTo(Similarity.MAX_INNER_PRODUCT);
        assertThat(directory.listAll()).isEqualTo(files);
      }
    }
  }

  @Test
  void severalFieldsNeedAChoice() throws IOException {
    try (Directory directory = FSDirectory.open(folder);
        IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig())) {
      writer.commit();
      assertRefused(folder, "the index has no vector field");
      writer.addDocument(
          List.of(
              new KnnFloatVectorField(
                  "unit", new float[] {0, 0, 1}, VectorSimilarityFunction.DOT_PRODUCT),
              new KnnByteVectorField(
                  "bytes", new byte[] {-3, 4}, VectorSimilarityFunction.DOT_PRODUCT)));
    }
    assertRefused(
        folder,
        "more than one field could hold the vectors; choose with --field from 'unit' (3 dimensions), 'bytes' (2 dimensions)");
    assertRefused(folder, field("text"), "--field 'text' names no single field");
    assertThat(readAll(field("bytes"), folder)).containsExactly(new float[] {-3, 4});
    assertThat(similarity(field("unit"))).isEqualTo(Similarity.DOT_PRODUCT);
    assertThat(similarity(field("bytes"))).isEqualTo(Similarity.MAX_INNER_PRODUCT);

    Files.writeString(folder.resolve("_0.cfs"), "damaged");
    assertRefused(folder, "the index is unreadable");
  }
}
