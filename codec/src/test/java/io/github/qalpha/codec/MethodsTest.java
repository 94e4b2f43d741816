package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.TrialIndex.Hit;
import io.github.qalpha.core.QalphaOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every method of the paper, through a real index. */
class MethodsTest {
  private static final int DIMENSIONS = 36;
  private static final List<float[]> DOCUMENTS = Vectors.documents(2500, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);
  private static final QalphaSearchStrategy CODES = QalphaSearchStrategy.DEFAULT.withoutRescoring();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      pq,m=8,k=128,p=256,lists=1              | 8
      pq,m=8,k=128,p=256,lists=1,train=paper  | 8
      pq,m=5,p=1,lists=1                      | 5
      pq,m=6,k=64,p=16,lists=1,rotate=pca     | 5
      pq,m=2,k=4096,p=65536,lists=1,train=paper | 5
      pq,m=18,k=16,lists=1                    | 13
      pq,m=12,k=16,lists=1,axes=24,weights=shared | 10
      opq,m=4,k=64,lists=1                    | 4
      opq,m=4,k=64,p=1,lists=1                | 3
      opq,m=4,k=64,lists=1,train=paper        | 4
      rvq,m=4,k=64,lists=1                    | 5
      rvq,m=4,k=64,lists=1,norm=exact         | 4
      rvq,m=4,k=64,lists=1,train=paper        | 5
      rvq,m=4,k=64,p=1,lists=1,train=paper    | 4
      rvq,bytes=4,lists=1,norm=float          | 7
      rvq,lists=1                             | 10
      rvq,bytes=6,lists=1,weights=shared      | 7
      """)
  void isStoredInItsBytesAndFindsNeighbours(String options, int bytes) throws IOException {
    try (TrialIndex index = TrialIndex.trained(options, EUCLIDEAN, DOCUMENTS)) {
      assertThat(index.stats().codeBytes()).isEqualTo((long) bytes * DOCUMENTS.size());
      assertThat(index.stats().options())
          .isEqualTo(QalphaOptions.parse(options + ",min=1").toString());
      assertThat(index.stats().method()).startsWith(options.substring(0, options.indexOf(',')));
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
      assertThat(index.recall(QUERIES, null, CODES, 10)).isBetween(0.25, 0.96);
    }
  }

  @ParameterizedTest
  @EnumSource
  void byteVectorsWorkWithEverySimilarity(VectorSimilarityFunction similarity) throws IOException {
    List<float[]> bytes = Vectors.wholeNumbers(DOCUMENTS);
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), similarity).ofBytes()) {
      index.add(bytes.subList(0, 2000)).add(bytes.subList(2000, 2500)).merge();
      assertThat(index.stats().trained()).isTrue();
      assertThat(index.recall(Vectors.wholeNumbers(QUERIES))).isGreaterThan(0.93);
      assertThat(index.recall(Vectors.wholeNumbers(QUERIES), null, CODES, 10)).isGreaterThan(0.6);
      assertThat(index.readBack()).containsExactlyElementsOf(bytes);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 17, 129, 1025, 4096})
  void anyDimensionsWork(int dimensions) throws IOException {
    try (TrialIndex index =
        TrialIndex.trained("auto", EUCLIDEAN, Vectors.documents(1100, dimensions))) {
      assertThat(index.recall(Vectors.queries(dimensions).subList(0, 40))).isGreaterThan(0.92);
    }
  }

  @Test
  void theMultiIndexVisitsItsBudget() throws IOException {
    try (TrialIndex index = TrialIndex.trained("rvq,m=4,k=64,imi=16,t=50", COSINE, DOCUMENTS)) {
      assertThat(index.stats().lists()).isEqualTo(256);
      assertThat(index.recall(QUERIES)).isBetween(0.2, 0.7);
      assertThat(index.recall(QUERIES, null, QalphaSearchStrategy.of("t=2500,rescore=50"), 10))
          .isGreaterThan(0.99);
    }
  }

  @Test
  void prunedVectorsAreNeverRead() throws IOException {
    AtomicLong bytesRead = new AtomicLong();
    IndexWriterConfig config =
        TrialIndex.config(QalphaVectorsFormat.of("rvq,m=4,k=64,lists=1,prune=64"));
    try (TrialIndex index =
        new TrialIndex(new CountingDirectory(bytesRead), config, EUCLIDEAN).add(DOCUMENTS)) {
      index.reader();
      bytesRead.set(0);
      double all = index.recall(QUERIES);
      long bytesOfAll = bytesRead.getAndSet(0);
      double quarter = index.recall(QUERIES, null, QalphaSearchStrategy.of("prune=16"), 10);
      assertThat(bytesRead.get() / (double) bytesOfAll).isBetween(0.2, 0.35);
      assertThat(quarter).isBetween(0.8, all);
    }
  }

  @ParameterizedTest
  @CsvSource({"'rvq,m=8,k=64',8", "rvq,15"})
  void eachLayerOfANestedCodeAddsRecall(String method, int all) throws IOException {
    try (TrialIndex index =
        TrialIndex.trained(method + ",lists=1,rescore=off", EUCLIDEAN, DOCUMENTS)) {
      List<Double> recalls = new ArrayList<>();
      for (int layers : new int[] {1, 2, 4, all}) {
        recalls.add(index.recall(QUERIES, null, QalphaSearchStrategy.of("layers=" + layers), 10));
      }
      assertThat(recalls).isSorted().doesNotHaveDuplicates().endsWith(index.recall(QUERIES));
    }
  }

  @Test
  void plainRvqGrowsFromFifteenLayersAndKeepsItsCodes() throws IOException {
    QalphaModel plain = QalphaModel.train(DOCUMENTS, EUCLIDEAN, QalphaOptions.parse("rvq"));
    QalphaModel longer = plain.withLayers(16, DOCUMENTS).withLayers(30, DOCUMENTS);
    assertThat(longer.reconstructionError()).isLessThan(0.3 * plain.reconstructionError());
    assertThat(QalphaOptions.parse(longer.method()).toString()).isEqualTo(longer.method());
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(plain, "prune=256"), EUCLIDEAN)) {
      double before = index.add(DOCUMENTS.subList(0, 2400)).recall(QUERIES, null, CODES, 10);
      index.switchTo(QalphaVectorsFormat.of(longer)).add(DOCUMENTS.subList(2400, 2500)).merge();
      assertThat(index.stats().reusedCodes()).isEqualTo(DOCUMENTS.size());
      assertThat(index.recall(QUERIES, null, CODES, 10)).isGreaterThan(before + 0.1);
    }
  }

  @Test
  void fieldsOfOneSegmentKeepTheirOwnOptions() throws IOException {
    QalphaVectorsFormat shared = QalphaVectorsFormat.of("rvq,m=2,k=16");
    IndexWriterConfig config =
        TrialIndex.config(field -> field.equals(FIELD) ? new QalphaVectorsFormat() : shared);
    try (TrialIndex index = new TrialIndex(new ByteBuffersDirectory(), config, COSINE)) {
      for (int id = 0; id < DOCUMENTS.size(); id++) {
        Document document = index.document(id, DOCUMENTS.get(id));
        document.add(new KnnFloatVectorField("short", Arrays.copyOf(DOCUMENTS.get(id), 5)));
        if (id % 10 == 0) {
          document.add(new KnnFloatVectorField("rare", DOCUMENTS.get(id)));
        }
        index.writer().addDocument(document);
      }
      assertThat(index.stats().method()).startsWith("pq,");
      assertThat(QalphaSegmentStats.of(index.segment(), "short").orElseThrow().method())
          .startsWith("rvq,m=2,k=16");
      assertThat(QalphaSegmentStats.of(index.segment(), "rare").orElseThrow().method())
          .contains("pq,", "lists=1,");
      assertThat(QalphaSegmentStats.of(index.segment(), TrialIndex.ID)).isEmpty();
      for (String field : List.of(FIELD, "short", "rare")) {
        float[] query = Arrays.copyOf(DOCUMENTS.get(40), field.equals("short") ? 5 : DIMENSIONS);
        assertThat(TrialIndex.hits(index.reader(), new KnnFloatVectorQuery(field, query, 1), 1))
            .extracting(Hit::id)
            .containsExactly(40);
      }
    }
  }
}
