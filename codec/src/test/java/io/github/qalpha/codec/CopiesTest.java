package io.github.qalpha.codec;

import static io.github.qalpha.codec.QalphaSearchStrategy.DEFAULT;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.qalpha.core.QalphaOptions;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The option {@code copies}. Every check of recall also checks that no hit comes twice. */
class CopiesTest {
  private static final List<float[]> DOCUMENTS = Vectors.documents(12_000, 64);
  private static final List<float[]> QUERIES = Vectors.queries(64);

  @ParameterizedTest
  @ValueSource(strings = {"copies=2", "copies=4", "rvq,copies=3"})
  void filtersDeletionsAndMergesWork(String options) throws IOException {
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(options), DOT_PRODUCT)) {
      index
          .add(Vectors.map(DOCUMENTS.subList(0, 6000), v -> v[0] > 0.2f ? null : v))
          .add(DOCUMENTS.subList(6000, 6500))
          .delete(id -> id % 7 == 0);
      for (int pass = 0; pass < 2; pass++, index.merge()) {
        assertThat(index.allStats().getFirst().copies())
            .isEqualTo(Integer.parseInt(options.substring(options.length() - 1)));
        assertThat(index.recall(QUERIES)).isGreaterThan(0.94);
        assertThat(index.recall(QUERIES, id -> id % 5 == 0)).isGreaterThan(0.94);
        assertThat(index.recall(QUERIES, id -> id % 200 == 1)).isGreaterThan(0.94);
        assertThat(index.recall(QUERIES, null, DEFAULT.withoutRescoring(), 10)).isGreaterThan(0.5);
      }
    }
  }

  @Test
  void anOutlierIsScoredOnce() throws IOException {
    List<float[]> documents =
        Vectors.map(DOCUMENTS.subList(0, 5000), v -> Vectors.affine(v, v[0] > 0.35f ? 50 : 2, 0));
    try (TrialIndex index = TrialIndex.trained("copies=2", MAXIMUM_INNER_PRODUCT, documents)) {
      assertThat(index.recall(QUERIES)).isGreaterThan(0.95);
    }
  }

  @Test
  void theyNeedASegmentsOwnLists() {
    assertThatThrownBy(() -> QalphaOptions.parse("imi=8,copies=2"))
        .hasMessageContaining("remove copies");
    assertThatThrownBy(() -> QalphaOptions.AUTO.withCopies(5)).hasMessageContaining("from 1 to 4");
    QalphaModel model = QalphaModel.train(DOCUMENTS.subList(0, 300), COSINE, QalphaOptions.AUTO);
    assertThatThrownBy(() -> QalphaVectorsFormat.of(model, "copies=2"))
        .hasMessageContaining("remove copies");
  }
}
