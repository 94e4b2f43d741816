package io.github.qalpha.core.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.partition.Partition.Probe;
import io.github.qalpha.core.transform.Metric;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionTest {
  private static final int DIMENSIONS = 15;
  private static final Matrix VECTORS = Samples.rows(0, 6000, DIMENSIONS);

  @ParameterizedTest
  @ValueSource(strings = {"lists=49", "imi=7"})
  void probesVisitEveryListOnceAndNearestFirst(String options) {
    Partition partition =
        Samples.train(options + ",rotate=off", Metric.EUCLIDEAN, VECTORS).space().partition();
    Matrix queries = Samples.rows(6000, 6020, DIMENSIONS);
    for (int row = 0; row < queries.rows(); row++) {
      List<Integer> lists = new ArrayList<>();
      List<Float> scores = new ArrayList<>();
      Probe probe = partition.rank(new ListQuery(queries.row(row), true)).get();
      for (int list = probe.next(); list >= 0; list = probe.next()) {
        Matrix centroid = Matrix.zeros(1, DIMENSIONS);
        partition.addCentroid(list, 1, centroid.values(), 0);
        assertThat(probe.score())
            .isCloseTo(centroid.dot(0, queries, row) - centroid.squaredNorm(0) / 2, within(1e-5f));
        lists.add(list);
        scores.add(probe.score());
      }
      assertThat(lists)
          .hasSize(49)
          .doesNotHaveDuplicates()
          .startsWith(partition.assigner().apply(queries)[row]);
      assertThat(scores.reversed()).isSorted();
    }
  }

  @Test
  void manyCentroidsAreSearchedNearlyExactly() {
    Matrix centroids = VECTORS.rows(0, 4000);
    Matrix points = VECTORS.rows(4000, 6000);
    int[] exact = NearestRows.byDistance(centroids).find(points, 0).rows();
    int[] found =
        new CentroidFinder(centroids.rows(), centroids::row, false, CentroidFinder.THOROUGH)
            .find(points);
    assertThat(IntStream.range(0, 2000).filter(i -> found[i] == exact[i]).count())
        .isGreaterThan(1980);
  }
}
