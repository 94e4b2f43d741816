package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.FSDirectory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Two segments that the release of format 1 trained and calibrated, from the first 32 bytes of the
 * sample's rows 300 to 5,299. The rows before those are the queries.
 */
class Format1RecallTest {
  private static final int QUERIES = 300;

  private TrialIndex index;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    try (ZipInputStream zip =
        new ZipInputStream(getClass().getResourceAsStream("/format1-calibrated.zip"))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Files.copy(zip, folder.resolve(entry.getName()));
      }
    }
    index =
        new TrialIndex(
            FSDirectory.open(folder), TrialIndex.config(new QalphaVectorsFormat()), EUCLIDEAN);
  }

  @AfterEach
  void close() throws IOException {
    index.close();
  }

  /**
   * The counts are the neighbours, of 3,000, which that release found in one segment and in both.
   */
  @ParameterizedTest
  @CsvSource({"0.9, 2745, 2928", "0.95, 2853, 2977", "0.99, 2955, 2997"})
  void theyKeepTheirRecall(double target, int inOne, int inBoth) throws IOException {
    assertThat(found(index.reader().leaves().get(0).reader(), target, false))
        .isGreaterThanOrEqualTo(inOne);
    assertThat(found(index.reader(), target, false)).isGreaterThanOrEqualTo(inBoth);
    assertThat(found(index.reader(), target, true)).isGreaterThanOrEqualTo(inOne);
  }

  @Test
  void aMergeBringsThemUpToDate() throws IOException {
    assertThat(formatVersion()).isEqualTo(1);
    index.merge();
    assertThat(formatVersion()).isEqualTo(QalphaVectorsFormat.formatVersion());
    assertThat(found(index.reader(), 0.95, true)).isGreaterThan(2820);
  }

  private int formatVersion() throws IOException {
    return QalphaSegmentStats.of(index.reader().leaves().get(0).reader(), FIELD)
        .orElseThrow()
        .formatVersion();
  }

  private static int found(IndexReader reader, double target, boolean ownQuery) throws IOException {
    IndexSearcher searcher = new IndexSearcher(reader);
    QalphaSearchStrategy exact = QalphaSearchStrategy.of("probes=1000,rescore=20");
    QalphaSearchStrategy strategy = QalphaSearchStrategy.DEFAULT.withRecall(target);
    int found = 0;
    try (InputStream rows = WordNetSample.class.getResourceAsStream("vectors.i8")) {
      for (int row = 0; row < QUERIES; row++) {
        byte[] vector = Arrays.copyOf(rows.readNBytes(WordNetSample.DIMENSIONS), 32);
        float tenth =
            searcher.search(new KnnByteVectorQuery(FIELD, vector, 10, null, exact), 10)
                .scoreDocs[9]
                .score;
        Query query =
            ownQuery
                ? new QalphaKnnByteVectorQuery(FIELD, vector, 10, null, strategy)
                : new KnnByteVectorQuery(FIELD, vector, 10, null, strategy);
        found +=
            (int)
                Arrays.stream(searcher.search(query, 10).scoreDocs)
                    .filter(hit -> hit.score >= tenth - 8 * Math.ulp(tenth))
                    .count();
      }
    }
    return found;
  }
}
