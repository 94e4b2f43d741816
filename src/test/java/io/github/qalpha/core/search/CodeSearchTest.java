package io.github.qalpha.core.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.scan.Candidates;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.Tuning;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The search loop with its walk over the lists and its rescoring, on one segment in memory. */
class CodeSearchTest {
  private static final int SIZE = 8000;
  private static final Matrix VECTORS = Samples.rows(0, SIZE, 48);
  private static final Matrix QUERIES = Samples.rows(SIZE, SIZE + 60, 48);
  private static final List<CodedVectors> BY_COPIES =
      List.of(CodedVectors.trained("auto", VECTORS), CodedVectors.trained("copies=2", VECTORS));
  private static final List<Calibration> CALIBRATIONS = new ArrayList<>();

  @BeforeAll
  static void calibrate() throws IOException {
    for (CodedVectors segment : BY_COPIES) {
      CALIBRATIONS.add(segment.calibrate().calibration());
    }
  }

  private static List<RecordedSearch> searches(int copies, Consumer<RecordedSearch> setUp)
      throws IOException {
    List<RecordedSearch> searches = new ArrayList<>();
    for (int row = 0; row < QUERIES.rows(); row++) {
      RecordedSearch search =
          new RecordedSearch(
              BY_COPIES.get(copies - 1), CALIBRATIONS.get(copies - 1), QUERIES.row(row));
      setUp.accept(search);
      searches.add(search.run());
    }
    return searches;
  }

  private static double mean(
      List<RecordedSearch> searches, ToDoubleFunction<RecordedSearch> figure) {
    return searches.stream().mapToDouble(figure).average().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void itKeepsTheTargetAndReadsNoVectorTwice(int copies) throws IOException {
    List<RecordedSearch> searches = searches(copies, search -> {});
    assertThat(mean(searches, RecordedSearch::recall)).isGreaterThan(0.95);
    assertThat(mean(searches, search -> search.codesScanned)).isLessThan(0.8 * SIZE * copies);
    assertThat(searches).allSatisfy(search -> assertThat(search.read).doesNotHaveDuplicates());
  }

  @Test
  void aThresholdThatNothingReachesBoundsTheWalkAndTheRescoring() throws IOException {
    List<RecordedSearch> bounded = searches(1, search -> search.threshold = -1e-4);
    assertThat(mean(bounded, search -> search.read.size())).isLessThan(10);
    assertThat(mean(bounded, search -> search.codesScanned))
        .isLessThan(mean(searches(1, search -> {}), search -> search.codesScanned) / 4);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void rescoringFindsTheBestChildOfEachParent(int copies) throws IOException {
    List<RecordedSearch> nested = searches(copies, search -> search.childrenPerParent = 400);
    assertThat(mean(nested, RecordedSearch::recall)).isGreaterThan(0.95);
    assertThat(mean(nested, search -> search.read.size()))
        .isLessThan(3 * mean(searches(copies, search -> {}), search -> search.read.size()));
    assertThat(nested).allSatisfy(search -> assertThat(search.read).doesNotHaveDuplicates());
  }

  private static ListWalk walk(RecordedSearch search) {
    List<QueriedSegment> segments =
        QueriedSegment.of(
            List.of(search.searched()), model -> new CodedQuery(model, QUERIES.row(0)));
    Candidates candidates = CodedVectors.candidates(segments.getFirst().lists().query(), 10);
    return ListWalk.of(segments, candidates, Tuning.DEFAULT).getFirst();
  }

  private static int passAll(ListWalk walk) {
    int passed = 0;
    while (walk.wantsNext(Double.NEGATIVE_INFINITY)) {
      passed += walk.advance();
    }
    return passed;
  }

  @Test
  void aWalkPassesEveryCodeOnceUnlessAFilterRulesOutItsList() {
    RecordedSearch search =
        new RecordedSearch(BY_COPIES.getFirst(), CALIBRATIONS.getFirst(), QUERIES.row(0));
    assertThat(passAll(walk(search))).isEqualTo(SIZE);
    search.filter =
        new SlotFilter() {
          @Override
          public boolean accepts(int slot) {
            return slot < SIZE / 10;
          }

          @Override
          public double share() {
            return 0.1;
          }

          @Override
          public long[] marks() {
            BitSet passing = new BitSet();
            passing.set(0, SIZE / 10);
            return Arrays.copyOf(passing.toLongArray(), SIZE / Long.SIZE + 1);
          }
        };
    ListWalk filtered = walk(search);
    assertThat(passAll(filtered)).isBetween(SIZE / 10, SIZE / 3);
    assertThat(filtered.shareScanned()).isCloseTo(1, within(0.01));
  }
}
