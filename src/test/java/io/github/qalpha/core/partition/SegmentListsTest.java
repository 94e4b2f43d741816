package io.github.qalpha.core.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.RowSampler;
import io.github.qalpha.core.math.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SegmentListsTest {
  private static final int DIMENSIONS = 19;
  private static final int LISTS = 300;
  private static final Matrix VECTORS = Samples.rows(0, 12_000, DIMENSIONS);
  private static final Matrix QUERIES = Samples.rows(12_000, 12_200, DIMENSIONS);
  private static final SegmentLists LEARNED = learn(VECTORS, false);

  private static SegmentLists learn(Matrix vectors, boolean innerProducts) {
    return learn(vectors, innerProducts, LISTS);
  }

  private static SegmentLists learn(Matrix vectors, boolean innerProducts, int lists) {
    return new ListLearner(innerProducts, new Random(1), Workers.SERIAL)
        .segmentLists(RowSampler.of(vectors, new Random(1)), lists);
  }

  private static Matrix centroid(SegmentLists partition, int list) {
    Matrix centroid = Matrix.zeros(1, partition.axes());
    partition.addCentroid(list, 1, centroid.values(), 0);
    return centroid;
  }

  /** A query's lists as {@link Ranked} values. Each must come once, with its centroid's score. */
  private static List<Long> walkChecked(
      SegmentLists lists, Matrix queries, int row, boolean innerProducts, float tolerance) {
    Partition.Probe probe = lists.rank(new ListQuery(queries.row(row), !innerProducts)).get();
    List<Long> order = new ArrayList<>();
    for (int list = probe.next(); list >= 0; list = probe.next()) {
      Matrix centroid = centroid(lists, list);
      assertThat(probe.score())
          .isCloseTo(
              centroid.dot(0, queries, row) - (innerProducts ? 0 : centroid.squaredNorm(0) / 2),
              within(tolerance));
      order.add(Ranked.of(probe.upperBound(), list));
    }
    assertThat(order).extracting(Ranked::index).doesNotHaveDuplicates();
    return order;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProbeGivesEveryListOnceWithItsExactScoreAndNearlyInOrder(boolean innerProducts) {
    SegmentLists lists = learn(VECTORS, innerProducts);
    int rightlyFirst = 0;
    for (int row = 0; row < QUERIES.rows(); row++) {
      List<Long> order = walkChecked(lists, QUERIES, row, innerProducts, 1e-5f);
      assertThat(order).hasSize(LISTS);
      rightlyFirst +=
          (int)
              order.stream()
                  .sorted(Comparator.reverseOrder())
                  .limit(30)
                  .filter(order.subList(0, 30)::contains)
                  .count();
    }
    assertThat(rightlyFirst / (30.0 * QUERIES.rows())).isGreaterThan(0.95);
  }

  @Test
  void theFirstListsCostFewCentroidsAndUnwantedOnesNone() {
    int[] records = {0};
    SegmentLists counted =
        new SegmentLists(
            LISTS,
            DIMENSIONS,
            LEARNED.layers(),
            () ->
                (position, into, length) -> {
                  records[0] += position >= LEARNED.recordStart(0) ? 1 : 0;
                  LEARNED.readers().get().read(position, into, length);
                });
    for (int row = 0; row < QUERIES.rows(); row++) {
      counted.rank(new ListQuery(QUERIES.row(row), true)).get().next();
    }
    assertThat(records[0] / QUERIES.rows()).isBetween(1, LISTS / 8);
    records[0] = 0;
    Partition.Probe probe = counted.rank(new ListQuery(QUERIES.row(0), true)).get();
    probe.restrictTo(BitSet.valueOf(new long[] {1 << 7}));
    assertThat(List.of(probe.next(), probe.next(), records[0])).containsExactly(7, -1, 1);
  }

  @Test
  void furtherCopiesLieInOtherListsAtWideAngles() {
    int[] first = LEARNED.assigner().apply(QUERIES);
    int[] lists = LEARNED.assigner(4).apply(QUERIES);
    int[] nearestTwo =
        NearestRows.byDistance(
                Matrix.of(
                    IntStream.range(0, LISTS)
                        .mapToObj(list -> centroid(LEARNED, list).values())
                        .toList()))
            .findSeveral(QUERIES, 2);
    double gain = 0;
    for (int row = 0; row < QUERIES.rows(); row++) {
      assertThat(Arrays.copyOfRange(lists, 4 * row, 4 * row + 4))
          .doesNotHaveDuplicates()
          .startsWith(first[row]);
      gain += cosineOfResiduals(row, nearestTwo, 2) - cosineOfResiduals(row, lists, 4);
    }
    assertThat(gain / QUERIES.rows()).isGreaterThan(0.05);
  }

  private static float cosineOfResiduals(int row, int[] lists, int copies) {
    Matrix residuals = QUERIES.select(new int[] {row, row});
    for (int copy = 0; copy < 2; copy++) {
      LEARNED.addCentroid(
          lists[copies * row + copy], -1, residuals.values(), residuals.start(copy));
    }
    return residuals.directions().dot(0, residuals.directions(), 1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theCodesOfWideListsAreTheirCentroids(boolean innerProducts) {
    Matrix vectors = Samples.rows(0, 6000, 383);
    Matrix queries = Samples.rows(6000, 6050, 383);
    SegmentLists lists = learn(vectors, innerProducts, 93);
    assertThat(lists.layers()).isZero();
    int[] own = lists.assigner().apply(queries);
    int early = 0;
    for (int row = 0; row < queries.rows(); row++) {
      List<Integer> order =
          walkChecked(lists, queries, row, innerProducts, 0.015f).stream()
              .map(Ranked::index)
              .toList();
      assertThat(order).hasSize(93);
      early += order.indexOf(own[row]) < 2 ? 1 : 0;
    }
    assertThat(early).isGreaterThan(47);
  }

  @Test
  void centroidsThatLieFarApartTakeMoreBytes() {
    Matrix apart = VECTORS.copy();
    for (int row = 0; row < apart.rows(); row++) {
      apart.addScaled(row, 200, QUERIES, row % 5);
    }
    assertThat(LEARNED.layers()).isEqualTo(1);
    assertThat(learn(apart, false).layers()).isGreaterThan(1);
  }
}
