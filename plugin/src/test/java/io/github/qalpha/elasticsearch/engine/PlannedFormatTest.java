package io.github.qalpha.elasticsearch.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.elasticsearch.common.logging.LogConfigurator;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlannedFormatTest {
  @BeforeAll
  static void configureLogging() {
    LogConfigurator.configureESLogging();
  }

  @Test
  void doesNotTrainTheSegmentOfARealtimeGet(@TempDir Path folder) throws IOException {
    assertThat(trainsOneDocumentIn(FSDirectory.open(folder))).isTrue();
    assertThat(trainsOneDocumentIn(new ByteBuffersDirectory())).isFalse();
  }

  private static boolean trainsOneDocumentIn(Directory directory) throws IOException {
    Lucene104Codec codec =
        new Lucene104Codec() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
            return new PlannedFormat(field, QalphaVectorsFormat.of("min=1"), "min=1", false, null);
          }
        };
    try (directory;
        IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig().setCodec(codec))) {
      writer.addDocument(List.of(new KnnFloatVectorField("v", new float[] {1, 2, 3, 4})));
      try (DirectoryReader reader = DirectoryReader.open(writer)) {
        return QalphaSegmentStats.of(reader.leaves().getFirst().reader(), "v")
            .orElseThrow()
            .trained();
      }
    }
  }
}
