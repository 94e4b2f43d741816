package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.InfoStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A field's segments share a model, which grows and follows the data. */
class FieldModelTest {
  private static final int DIMENSIONS = 64;
  private static final List<float[]> DOCUMENTS = Vectors.documents(16_000, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);

  private final List<String> decisions = new CopyOnWriteArrayList<>();

  /**
   * With a new format for each segment, as Elasticsearch makes them. A seed trains from 1,000
   * vectors.
   */
  private IndexWriterConfig config() {
    return TrialIndex.config(field -> QalphaVectorsFormat.of("seed=0"))
        .setInfoStream(
            new InfoStream() {
              @Override
              public void message(String component, String message) {
                decisions.add(message);
              }

              @Override
              public boolean isEnabled(String component) {
                return component.equals("QALPHA");
              }

              @Override
              public void close() {}
            });
  }

  private TrialIndex newIndex() throws IOException {
    return new TrialIndex(new ByteBuffersDirectory(), config(), EUCLIDEAN);
  }

  private long trainings() {
    return decisions.stream().filter(decision -> decision.contains(": trained ")).count();
  }

  private static List<QalphaSegmentStats> stats(IndexReader reader, String field) {
    return reader.leaves().stream()
        .flatMap(leaf -> QalphaSegmentStats.of(leaf.reader(), field).stream())
        .toList();
  }

  private static int models(IndexReader reader, String field) {
    return QalphaHeapPart.models(
        stats(reader, field).stream().flatMap(segment -> segment.heap().stream()).toList());
  }

  private static int models(TrialIndex index) throws IOException {
    return models(index.reader(), TrialIndex.FIELD);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void laterFlushesTakeTheModelAndLearnTheirOwnLists(boolean compound, @TempDir Path folder)
      throws IOException {
    try (TrialIndex index =
        new TrialIndex(
            FSDirectory.open(folder), config().setUseCompoundFile(compound), EUCLIDEAN)) {
      index
          .add(DOCUMENTS.subList(0, 3200))
          .add(DOCUMENTS.subList(3200, 4480))
          .add(DOCUMENTS.subList(4480, 10_880));
      assertThat(index.allStats())
          .extracting(QalphaSegmentStats::lists)
          .containsExactly(50, 20, 100);
      assertThat(trainings()).isEqualTo(1);
      assertThat(models(index)).isEqualTo(1);
      assertThat(index.recall(QUERIES)).isGreaterThan(0.94);
    }
  }

  @Test
  void concurrentFlushesTrainNoMoreThanOnceEach() throws Exception {
    IndexWriterConfig config = config().setMaxBufferedDocs(1500);
    try (TrialIndex index = new TrialIndex(new ByteBuffersDirectory(), config, EUCLIDEAN);
        ExecutorService threads = Executors.newFixedThreadPool(4)) {
      List<Callable<Long>> additions =
          IntStream.range(0, 12_000)
              .<Callable<Long>>mapToObj(
                  id -> () -> index.writer().addDocument(index.document(id, DOCUMENTS.get(id))))
              .toList();
      for (Future<Long> added : threads.invokeAll(additions)) {
        added.get();
      }
      assertThat(index.reader().leaves()).hasSizeGreaterThanOrEqualTo(8);
      assertThat(trainings()).isBetween(1L, 4L);
      assertThat(models(index)).isEqualTo(trainings());
    }
  }

  @Test
  void aMergeReplacesAModelThatTheShardHasOutgrownAndFlushesFollow() throws IOException {
    try (TrialIndex index = newIndex()) {
      for (int first = 0; first < 10_000; first += 2000) {
        index.add(DOCUMENTS.subList(first, first + 2000));
      }
      assertThat(trainings()).isEqualTo(1);
      index.merge().add(DOCUMENTS.subList(10_000, 12_000));
      assertThat(trainings()).isEqualTo(2);
      assertThat(models(index)).isEqualTo(1);
      assertThat(index.model(1).trainedOn()).isEqualTo(10_000);
      assertThat(index.recall(QUERIES)).isGreaterThan(0.94);
    }
  }

  @Test
  void dataOfTwoKindsKeepsTwoModelsUntilTheyMerge() throws IOException {
    UnaryOperator<float[]> otherKind = vector -> Vectors.affine(vector, 3, 1);
    try (TrialIndex index = newIndex()) {
      for (int first = 0; first < 8000; first += 2000) {
        List<float[]> batch = DOCUMENTS.subList(first, first + 2000);
        index.add(first % 4000 == 0 ? batch : Vectors.map(batch, otherKind));
      }
      assertThat(trainings()).isEqualTo(2);
      assertThat(decisions).anyMatch(decision -> decision.contains("do not fit"));
      for (int expected : List.of(2, 1)) {
        assertThat(models(index)).isEqualTo(expected);
        assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
        assertThat(index.recall(Vectors.map(QUERIES, otherKind))).isGreaterThan(0.93);
        index.merge();
      }
    }
  }

  @Test
  void aTinyFirstBatchUnlikeTheRestLeavesNoMark() throws IOException {
    try (TrialIndex index = newIndex()) {
      index.add(Vectors.map(DOCUMENTS.subList(0, 1000), vector -> Vectors.affine(vector, 0.01, 1)));
      index.add(DOCUMENTS.subList(1000, 4000)).add(DOCUMENTS.subList(4000, 7000));
      assertThat(index.model(2).quantizer())
          .isSameAs(index.model(1).quantizer())
          .isNotSameAs(index.model(0).quantizer());
      assertThat(index.reads(QUERIES, null, QalphaSearchStrategy.DEFAULT)).isLessThan(70);
      assertThat(index.recall(QUERIES)).isGreaterThan(0.94);
    }
  }

  @Test
  void anAddedIndexJoinsInAsItMerges() throws IOException {
    try (TrialIndex index = newIndex().add(DOCUMENTS.subList(0, 4000));
        TrialIndex other = newIndex().add(DOCUMENTS.subList(4000, 6000))) {
      index.writer().addIndexes((CodecReader) other.segment());
      assertThat(index.reader().numDocs()).isEqualTo(6000);
      assertThat(models(index)).isEqualTo(1);
      assertThat(trainings()).isEqualTo(2);
    }
  }

  @Test
  void eachFieldHasItsOwn() throws IOException {
    try (TrialIndex index = newIndex()) {
      for (int id = 0; id < 4000; id++) {
        Document document = index.document(id, DOCUMENTS.get(id));
        document.add(new KnnFloatVectorField("other", Vectors.affine(DOCUMENTS.get(id), 5, 0)));
        index.writer().addDocument(document);
        if (id == 1999) {
          index.writer().flush();
        }
      }
      assertThat(models(index)).isEqualTo(1);
      assertThat(models(index.reader(), "other")).isEqualTo(1);
      assertThat(trainings()).isEqualTo(2);
    }
  }

  @Test
  void aTrialKeepsOnlyTheAxesThatTheDataUses() throws IOException {
    Random random = new Random(1);
    List<float[]> even =
        Vectors.map(DOCUMENTS.subList(0, 4000), v -> Vectors.jittered(new float[256], 1, random));
    List<float[]> thin = Vectors.map(DOCUMENTS.subList(0, 4000), v -> Arrays.copyOf(v, 256));
    for (String method : List.of("auto", "rvq")) {
      try (TrialIndex whole = TrialIndex.trained(method, EUCLIDEAN, even);
          TrialIndex truncated = TrialIndex.trained(method, EUCLIDEAN, thin)) {
        assertThat(whole.stats().method()).doesNotContain("axes=");
        assertThat(truncated.stats().method()).contains("axes=");
      }
    }
  }
}
