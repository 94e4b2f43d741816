package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.TrialIndex.Hit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.lucene.index.IndexReader;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A stock query's work for a model serves the next segment, and never another query. */
class SharedModelTest {
  private static final int DIMENSIONS = 48;
  private static final List<float[]> DOCUMENTS = Vectors.documents(3600, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS).subList(0, 20);

  /** With scores from the codes, any work that was wrongly kept would show. */
  private static final QalphaSearchStrategy CODES = QalphaSearchStrategy.of("probes=3,rescore=off");

  private static final List<List<Hit>> EXPECTED = new ArrayList<>();
  private static TrialIndex index;
  private static IndexReader reader;

  @BeforeAll
  static void build() throws IOException {
    index = new TrialIndex(QalphaVectorsFormat.of("rvq"), EUCLIDEAN);
    for (int first = 0; first < DOCUMENTS.size(); first += 1200) {
      index.add(DOCUMENTS.subList(first, first + 1200));
    }
    reader = index.reader();
    assertThat(index.model(2).quantizer()).isSameAs(index.model(0).quantizer());
    for (float[] query : QUERIES) {
      EXPECTED.add(search(query, CODES));
    }
    assertThat(EXPECTED).doesNotHaveDuplicates();
  }

  @AfterAll
  static void close() throws IOException {
    index.close();
  }

  private static List<Hit> search(float[] query, QalphaSearchStrategy strategy) throws IOException {
    return TrialIndex.hits(reader, index.knn(query, 10, null, strategy), 10);
  }

  @Test
  void aCallerMayRefillItsArray() throws IOException {
    float[] buffer = new float[DIMENSIONS];
    for (int q = 0; q < QUERIES.size(); q++) {
      System.arraycopy(QUERIES.get(q), 0, buffer, 0, DIMENSIONS);
      assertThat(search(buffer, CODES)).isEqualTo(EXPECTED.get(q));
    }
  }

  @Test
  void theSameVectorMayComeBackWithOtherOptions() throws IOException {
    QalphaSearchStrategy coarse = QalphaSearchStrategy.of("probes=12,rescore=off,layers=2");
    for (int q = 0; q < QUERIES.size(); q++) {
      assertThat(search(QUERIES.get(q), coarse)).isNotEqualTo(EXPECTED.get(q));
      assertThat(search(QUERIES.get(q), CODES)).isEqualTo(EXPECTED.get(q));
    }
  }

  /** There are more threads than the model has places for their queries. */
  @Test
  void manyThreadsMayAskTheSameAtOnce() throws Exception {
    List<Callable<List<Hit>>> searches = new ArrayList<>();
    int repeats = 200;
    for (int i = 0; i < repeats * QUERIES.size(); i++) {
      float[] query = QUERIES.get(i / repeats);
      searches.add(() -> search(query, CODES));
    }
    try (ExecutorService threads = Executors.newFixedThreadPool(repeats)) {
      List<Future<List<Hit>>> found = threads.invokeAll(searches);
      for (int i = 0; i < found.size(); i++) {
        assertThat(found.get(i).get()).isEqualTo(EXPECTED.get(i / repeats));
      }
    }
  }
}
