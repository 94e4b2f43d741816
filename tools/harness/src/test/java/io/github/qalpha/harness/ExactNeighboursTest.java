package io.github.qalpha.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.input.Similarity;
import io.github.qalpha.output.Progress;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExactNeighboursTest {
  private static ExactNeighbours find(float[][] base, int k, RowFilter filter, float[]... queries) {
    Workload workload = new Workload(List.of(base), List.of(queries), Similarity.EUCLIDEAN);
    return ExactNeighbours.find(workload, k, filter, Progress.SILENT);
  }

  @Test
  void tiesAreRightButRepeatsAndMissingHitsAreNot() {
    ExactNeighbours truth =
        find(new float[][] {{1}, {2}, {2}, {2}, {3}}, 2, RowFilter.NONE, new float[] {0});
    assertThat(truth.recall(0, new int[] {0, 3})).isEqualTo(1);
    assertThat(truth.recall(0, new int[] {0, 4})).isEqualTo(0.5);
    assertThat(truth.recall(0, new int[] {0, 0})).isEqualTo(0.5);
    assertThat(truth.recall(0, new int[] {0})).isEqualTo(0.5);
  }

  @Test
  void tinyDistancesDoNotTie() {
    ExactNeighbours truth = find(new float[][] {{2e-6f}, {1e-6f}}, 1, RowFilter.NONE, new float[1]);
    assertThat(truth.recall(0, new int[] {0})).isZero();
  }

  @Test
  void aFilterThatPassesFewerThanKAsksOnlyForThose() {
    float[][] base = new float[300][];
    Arrays.setAll(base, row -> new float[] {row});
    int[] passing = IntStream.range(0, 300).filter(RowFilter.ONE_PERCENT::passes).toArray();
    ExactNeighbours truth = find(base, 10, RowFilter.ONE_PERCENT, new float[1]);
    assertThat(passing).hasSizeBetween(1, 9);
    assertThat(truth.rows().getFirst()).containsExactlyInAnyOrder(passing);
    assertThat(truth.recall(0, passing)).isEqualTo(1);
  }

  @Test
  void aGradeCountsThePoorQueries() {
    ExactNeighbours truth =
        find(new float[][] {{1}, {2}, {3}}, 2, RowFilter.NONE, new float[1], new float[1]);
    List<Hits> hits = List.of(new Hits(new int[] {0, 1}, 2), new Hits(new int[] {0, 2}, 6));
    assertThat(Grade.of(hits, truth)).isEqualTo(new Grade(0.75, 0.5, 4));
  }
}
