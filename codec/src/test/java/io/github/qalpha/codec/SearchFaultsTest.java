package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.TrialIndex.Hit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.TopKnnCollector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data on which what some candidates show does not hold for the others. */
class SearchFaultsTest {
  private static final QalphaSearchStrategy DEFAULT = QalphaSearchStrategy.DEFAULT;

  private final Random random = new Random(1);

  /** VectorDBBench#357. */
  @ParameterizedTest
  @ValueSource(strings = {"auto", "lists=1"})
  void aVectorFindsItselfBehindCopiesOfItsTwin(String options) throws IOException {
    List<float[]> documents = Vectors.map(Vectors.documents(6000, 64), vector -> vector);
    List<Integer> twins = new ArrayList<>();
    for (float[] copied : List.copyOf(documents.subList(0, 10))) {
      documents.addAll(Collections.nCopies(20, copied));
      twins.add(documents.size());
      documents.add(Vectors.jittered(copied, 0.002 / 8, random));
    }
    try (TrialIndex index = TrialIndex.trained(options, EUCLIDEAN, documents)) {
      for (int twin : twins) {
        assertThat(index.search(documents.get(twin), 1)).extracting(Hit::id).containsExactly(twin);
      }
    }
  }

  @Test
  void everyIndexedVectorFindsItself() throws IOException {
    List<float[]> documents = Vectors.documents(6000, 384);
    try (TrialIndex index = new TrialIndex(new QalphaVectorsFormat(), DOT_PRODUCT)) {
      index.add(documents.subList(0, 4000)).add(documents.subList(4000, 5950));
      IndexSearcher searcher = new IndexSearcher(index.add(documents.subList(5950, 6000)).reader());
      for (float[] vector : documents) {
        assertThat(searcher.search(index.ownKnn(vector, 1, null, DEFAULT), 1).scoreDocs[0].score)
            .isGreaterThan(0.99999f);
      }
    }
  }

  /** pgvector#21. */
  @Test
  void aFewVectorsThatUseTheAxesWhichAllOthersLeaveEmpty() throws IOException {
    List<float[]> padded = Vectors.map(Vectors.documents(14_850, 128), v -> Arrays.copyOf(v, 384));
    List<float[]> wide = Vectors.documents(15_000, 384).subList(14_850, 15_000);
    try (TrialIndex index = TrialIndex.trained("auto", EUCLIDEAN, padded).add(wide).merge()) {
      assertThat(index.stats().method()).contains("axes=");
      assertThat(index.recall(Vectors.queries(384))).isGreaterThan(0.945);
      List<float[]> ordinary = Vectors.map(Vectors.queries(128), v -> Arrays.copyOf(v, 384));
      assertThat(index.recall(ordinary)).isGreaterThan(0.94);
      assertThat(index.reads(ordinary, null, DEFAULT)).isLessThan(60);
    }
  }

  /** vsag#1819. */
  @Test
  void aThresholdQueryOnAHundredCopiesReadsLittleElse() throws IOException {
    List<float[]> documents = Vectors.map(Vectors.documents(8000, 128), vector -> vector);
    documents.addAll(Collections.nCopies(99, documents.getFirst()));
    try (TrialIndex index = TrialIndex.trained("auto", DOT_PRODUCT, documents)) {
      int[] visited = {0};
      KnnCollector threshold =
          new KnnCollector.Decorator(new TopKnnCollector(1, Integer.MAX_VALUE)) {
            @Override
            public boolean collect(int document, float score) {
              visited[0] += score > 0.99f ? 1 : 0;
              return score > 0.99f;
            }

            @Override
            public float minCompetitiveSimilarity() {
              return 0.99f;
            }
          };
      LeafReader segment = index.segment();
      segment.searchNearestVectors(
          TrialIndex.FIELD,
          documents.getFirst(),
          threshold,
          AcceptDocs.fromLiveDocs(null, segment.maxDoc()));
      assertThat(visited[0]).isEqualTo(100);
      assertThat(threshold.visitedCount()).isLessThan(200);
    }
  }

  /** lancedb#1222. */
  @Test
  void whereCodesAreOfNoUseTheListsStillAre() throws IOException {
    List<float[]> rows = new ArrayList<>();
    for (int i = 0; i < 12_100; i++) {
      float[] row = new float[40];
      row[random.nextInt(12)] = 1;
      row[12 + random.nextInt(12)] = 1;
      for (int column = 24; column < 39; column++) {
        row[column] = (float) random.nextGaussian();
      }
      row[39] = (float) (10_000 + 3000 * random.nextGaussian());
      rows.add(row);
    }
    try (TrialIndex index = TrialIndex.trained("auto", EUCLIDEAN, rows.subList(100, rows.size()))) {
      assertThat(index.stats().searchedExactly()).isFalse();
      assertThat(index.recall(rows.subList(0, 100))).isGreaterThan(0.945);
      assertThat(index.reads(rows.subList(0, 100), null, DEFAULT)).isLessThan(600);
    }
  }
}
