package io.github.qalpha.cli.eval;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.input.TestVectors;
import io.github.qalpha.input.VectorFile;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SampleTest {
  @TempDir Path folder;

  private VectorFile file(String name, List<float[]> vectors) throws IOException {
    return VectorFile.open(TestVectors.fvecs(folder.resolve(name + ".fvecs"), vectors));
  }

  private double recall(Similarity similarity, int k, float[][] base, float[] query, int... hits)
      throws IOException {
    Sample.Plan plan = new Sample.Plan(similarity, k, 100, 1, 0);
    VectorFile vectors = file("base", List.of(base));
    VectorFile queries = file("queries", List.of(query));
    try (Sample drawn = Sample.withQueries(vectors, queries, plan, Progress.SILENT)) {
      Task task = Task.of(drawn.workload(), k, Progress.SILENT);
      return Grade.of(List.of(new Hits(hits, 0)), task.truth()).recall();
    }
  }

  @ParameterizedTest
  @CsvSource({"1000, 200, 200, 20", "100, 200, 90, 10", "4, 200, 3, 1"})
  void heldOutQueriesAreNotIndexed(int rows, int sample, int vectors, int queries)
      throws IOException {
    Sample.Plan plan = new Sample.Plan(Similarity.EUCLIDEAN, 3, sample, 20, 5);
    VectorFile file = file("base", TestVectors.numbered(rows, 2));
    try (Sample drawn = Sample.holdingOut(file, plan, Progress.SILENT)) {
      Workload workload = drawn.workload();
      assertThat(workload.base().size()).isEqualTo(vectors);
      assertThat(workload.queries()).hasSize(queries);
      List<Float> used = new ArrayList<>();
      workload.queries().forEach(query -> used.add(query[0]));
      for (int id = 0; id < vectors; id++) {
        used.add(workload.base().get(id)[0]);
      }
      assertThat(used).doesNotHaveDuplicates();
    }
  }

  @ParameterizedTest
  @CsvSource({"EUCLIDEAN, 0", "COSINE, 1", "MAX_INNER_PRODUCT, 2"})
  void eachSimilarityHasItsOwnNearest(Similarity similarity, int nearest) throws IOException {
    float[][] base = {{1, 0.5f}, {3, 0}, {9, 9}};
    for (int hit = 0; hit < base.length; hit++) {
      assertThat(recall(similarity, 1, base, new float[] {1, 0}, hit))
          .isEqualTo(hit == nearest ? 1 : 0);
    }
  }

  @Test
  void cosineVectorsAreScaledAlikeToTheLastBit() throws IOException {
    List<float[]> vectors = TestVectors.wordNet(0, 200, 300);
    Sample.Plan plan = new Sample.Plan(Similarity.COSINE, 1, 200, 200, 0);
    VectorFile file = file("base", vectors);
    try (Sample drawn = Sample.withQueries(file, file, plan, Progress.SILENT)) {
      List<float[]> expected = vectors.stream().map(SampleTest::exactlyScaled).toList();
      assertThat(drawn.workload().base()).containsExactlyElementsOf(expected);
      assertThat(drawn.workload().queries()).containsExactlyElementsOf(expected);
    }
  }

  private static float[] exactlyScaled(float[] vector) {
    BigDecimal squares = BigDecimal.ZERO;
    for (float value : vector) {
      squares = squares.add(new BigDecimal(value).pow(2));
    }
    double length = Math.sqrt(squares.doubleValue());
    float[] unit = new float[vector.length];
    for (int d = 0; d < unit.length; d++) {
      unit[d] = (float) (vector[d] / length);
    }
    return unit;
  }
}
