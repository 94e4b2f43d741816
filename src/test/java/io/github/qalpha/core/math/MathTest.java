package io.github.qalpha.core.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.core.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MathTest {
  private final Random random = new Random(1);

  @Test
  void aRankingAgreesWithSortingWhereverItIsAskedAndKeepsWhatWasMovedUp() {
    for (int trial = 0; trial < 200; trial++) {
      long[] entries = random.longs(1 + random.nextInt(300)).toArray();
      List<Long> sorted =
          new ArrayList<>(
              Arrays.stream(entries).boxed().sorted(Comparator.reverseOrder()).toList());
      Ranking ranking = new Ranking(Arrays.copyOf(entries, entries.length + 3), entries.length);
      ranking.sortUpTo(random.nextInt(entries.length) / 4);
      int moved = random.nextInt(entries.length) / 2;
      ranking.moveUp(moved, moved / 2);
      sorted.add(moved / 2, sorted.remove(moved));
      for (int rank : Sampling.permutation(entries.length, random)) {
        assertThat(ranking.at(rank)).isEqualTo(sorted.get(rank));
      }
    }
  }

  @Test
  void shortlistsAndDescendingWalksAgreeWithSorting() {
    for (int trial = 0; trial < 200; trial++) {
      float[] scores = new float[1 + random.nextInt(300)];
      Shortlist shortlist = new Shortlist(1 + trial % 40);
      for (int i = 0; i < scores.length; i++) {
        scores[i] = random.nextInt(50) - 25.5f;
        shortlist.add(i, scores[i]);
      }
      int[] sorted =
          IntStream.range(0, scores.length)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> -scores[i]))
              .mapToInt(i -> i)
              .toArray();
      assertThat(shortlist.indexes())
          .isEqualTo(Arrays.copyOf(sorted, Math.min(sorted.length, 1 + trial % 40)));
      assertThat(
              IntStream.generate(new Descending(scores, scores.length)::next)
                  .takeWhile(i -> i >= 0)
                  .toArray())
          .isEqualTo(sorted);
    }
  }

  @Test
  void leastSquaresSolvesAndSkipsDependentColumns() {
    LeastSquares equations = new LeastSquares(3);
    double[][] gram = {{4}, {2, 3}, {4, 2, 4}};
    for (int row = 0; row < 3; row++) {
      for (int column = 0; column <= row; column++) {
        equations.setGram(row, column, gram[row][column]);
      }
      equations.setTarget(row, 2 * gram[row][0] - (row == 1 ? 3 : 2));
    }
    assertThat(equations.solve()).containsExactly(new float[] {2, -1, 0}, within(1e-6f));
  }

  @Test
  void sphericalKMeansGivesUnitAtomsThatFitBetterThanItsSeeds() {
    Matrix points = Samples.rows(0, 2000, 16);
    double[] fits = new double[2];
    for (int iterations : new int[] {0, 10}) {
      Matrix atoms = new KMeans(iterations, new Random(1), Workers.SERIAL).atoms(points, 32);
      assertThat(IntStream.range(0, 32))
          .allSatisfy(atom -> assertThat(atoms.squaredNorm(atom)).isCloseTo(1, within(1e-5f)));
      for (float score : NearestRows.byInnerProduct(atoms).find(points, 0).scores()) {
        fits[iterations / 10] += score;
      }
    }
    assertThat(fits[1]).isGreaterThan(1.08 * fits[0]);
  }

  @Test
  void principalAxesFindTheWidestDirection() {
    Matrix points = Samples.rows(0, 1000, 20);
    IntStream.range(0, 1000).forEach(row -> points.set(row, 5, 10 * points.get(row, 5)));
    Matrix axes = new Orthogonal(random, Workers.SERIAL).principalAxes(points, 20, 4);
    assertThat(Math.abs(axes.get(0, 5))).isGreaterThan(0.99f);
    assertThat(axes.dots(axes, Workers.SERIAL).values())
        .containsExactly(Matrix.identity(20).values(), within(1e-5f));
  }

  @Test
  void theNearestRotationUndoesAStretch() {
    Orthogonal orthogonal = new Orthogonal(random, Workers.SERIAL);
    Matrix rotation = orthogonal.random(12, 12);
    Matrix stretched = rotation.copy();
    IntStream.range(0, 12).forEach(row -> stretched.scale(row, 1 + 20 * row));
    assertThat(orthogonal.nearestTo(stretched).values())
        .containsExactly(rotation.values(), within(1e-3f));
  }
}
