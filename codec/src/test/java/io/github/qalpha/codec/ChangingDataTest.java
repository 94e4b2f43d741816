package io.github.qalpha.codec;

import static io.github.qalpha.codec.QalphaSearchStrategy.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.VectorUtil;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Streams batches of changing size, topic and length, with deletions and Lucene's own merges. */
class ChangingDataTest {
  private static final int DIMENSIONS = 64;
  private static final List<float[]> DOCUMENTS = Vectors.documents(19_000, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);

  @ParameterizedTest
  @CsvSource({
    "1,EUCLIDEAN,auto",
    "2,COSINE,auto",
    "3,MAXIMUM_INNER_PRODUCT,auto",
    "4,MAXIMUM_INNER_PRODUCT,copies=2",
    "5,EUCLIDEAN,rvq"
  })
  void recallAndReadsHold(int seed, VectorSimilarityFunction similarity, String options)
      throws IOException {
    Random random = new Random(seed);
    IndexWriterConfig config =
        TrialIndex.config(QalphaVectorsFormat.of(options))
            .setMergePolicy(new TieredMergePolicy().setSegmentsPerTier(3).setFloorSegmentMB(0.1));
    try (TrialIndex index = new TrialIndex(new ByteBuffersDirectory(), config, similarity)) {
      List<float[]> queries = new ArrayList<>();
      for (int batch = 1, first = 0; first < DOCUMENTS.size(); batch++) {
        int end =
            Math.min(DOCUMENTS.size(), first + (int) Math.pow(10, random.nextDouble(1.5, 3.9)));
        UnaryOperator<float[]> change = change(random);
        index.add(Vectors.map(DOCUMENTS.subList(first, end), change));
        for (int i = 0; i < 15; i++) {
          queries.add(change.apply(QUERIES.get(random.nextInt(QUERIES.size()))));
        }
        if (batch % 3 == 0) {
          int from = random.nextInt(end);
          index.delete(id -> id >= from && id < from + 2000 && id % 3 != 0);
        }
        first = end;
        if (batch % 10 == 0 || first == DOCUMENTS.size()) {
          assertThat(index.recall(queries)).as("after batch %d", batch).isGreaterThan(0.94);
          assertThat(index.reads(queries, null, DEFAULT))
              .as("after batch %d", batch)
              .isLessThan(200);
        }
      }
    }
  }

  /** Leans vectors towards a topic, and gives them a length, and a few of them another. */
  private static UnaryOperator<float[]> change(Random random) {
    float[] topic = DOCUMENTS.get(random.nextInt(DOCUMENTS.size()));
    double lean = random.nextDouble();
    double length = random.nextDouble(0.5, 2);
    double rareLength = length * random.nextDouble(1, 4);
    return vector -> {
      float[] leaning = Vectors.affine(topic, lean, 0);
      VectorUtil.add(leaning, vector);
      return Vectors.affine(leaning, random.nextInt(20) == 0 ? rareLength : length, 0);
    };
  }
}
