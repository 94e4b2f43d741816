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
    assertThat(truth.found(0, new int[] {0, 3})).isEqualTo(2);
    assertThat(truth.found(0, new int[] {0, 4})).isEqualTo(1);
    assertThat(truth.found(0, new int[] {0, 0})).isEqualTo(1);
    assertThat(truth.found(0, new int[] {0})).isEqualTo(1);
  }

  @Test
  void tinyDistancesDoNotTie() {
    ExactNeighbours truth = find(new float[][] {{2e-6f}, {1e-6f}}, 1, RowFilter.NONE, new float[1]);
    assertThat(truth.found(0, new int[] {0})).isZero();
  }

  @Test
  void aFilterThatPassesFewerThanKAsksOnlyForThose() {
    float[][] base = new float[300][];
    Arrays.setAll(base, row -> new float[] {row});
    RowFilter filter = RowFilter.random(1);
    int[] passing = IntStream.range(0, 300).filter(filter::passes).toArray();
    ExactNeighbours truth = find(base, 10, filter, new float[1]);
    assertThat(passing).hasSizeBetween(1, 9);
    assertThat(truth.rows().getFirst()).containsExactlyInAnyOrder(passing);
    assertThat(truth.found(0, passing)).isEqualTo(passing.length);
  }

  @Test
  void aGradeCountsEveryNeighbourAlike() {
    List<float[]> points = List.of(new float[][] {{1}, {2}, {3}});
    Workload workload = new Workload(points, points, Similarity.EUCLIDEAN);
    ExactNeighbours truth =
        new ExactNeighbours(workload, List.of(new int[][] {{0, 1, 2}, {1}, {}}));
    List<Hits> hits =
        List.of(
            new Hits(new int[] {0, 1, 2}, 3, 9),
            new Hits(new int[] {0}, 3),
            new Hits(new int[0], 0));
    assertThat(Grade.of(hits, truth)).isEqualTo(new Grade(0.75, 2, 3));
  }

  @Test
  void aParentCountsOnceThroughAnyOfItsChildren() {
    List<float[]> base = List.of(new float[][] {{2}, {1}, {9}, {3}, {4}});
    Workload nested =
        new Workload(base, List.of(new float[1]), Similarity.EUCLIDEAN, new int[] {7, 7, 7, 5, 6});
    ExactNeighbours truth = ExactNeighbours.find(nested, 2, RowFilter.NONE, Progress.SILENT);
    assertThat(truth.rows().getFirst()).containsExactlyInAnyOrder(1, 3);
    assertThat(truth.found(0, new int[] {2, 3})).isEqualTo(2);
    assertThat(truth.found(0, new int[] {1, 0})).isEqualTo(1);
    assertThat(truth.found(0, new int[] {1, 4})).isEqualTo(1);
  }
}
