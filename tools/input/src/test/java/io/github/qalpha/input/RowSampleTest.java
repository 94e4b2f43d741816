package io.github.qalpha.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowSampleTest {
  private static List<Long> rows(RowSample sample) {
    return IntStream.range(0, sample.size()).mapToObj(sample::row).toList();
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "100, 100", "101, 100", "199, 100", "9000000000000000000, 1000"})
  void drawsDistinctRowsFromEndToEnd(long population, int size) {
    List<Long> rows = rows(new RowSample(population, size, 7));
    assertThat(rows).isSorted().doesNotHaveDuplicates();
    assertThat(rows.getFirst()).isBetween(0L, population / size);
    assertThat(rows.getLast()).isBetween(population - population / size - 1, population - 1);
  }

  @Test
  void theSeedDecides() {
    assertThat(rows(new RowSample(1000, 10, 1)))
        .isEqualTo(rows(new RowSample(1000, 10, 1)))
        .isNotEqualTo(rows(new RowSample(1000, 10, 2)));
  }
}
