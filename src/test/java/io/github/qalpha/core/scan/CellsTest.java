package io.github.qalpha.core.scan;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.kernel.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CellsTest {
  /** Some cells are empty, and some span several words of the marks. */
  @ParameterizedTest
  @CsvSource({"1,0", "1,0.01", "1,1", "4,0.002"})
  void findsTheListsThatHoldMarkedSlots(int perList, double share) {
    Random random = new Random(1);
    int[] starts = new int[200 * perList + 1];
    for (int cell = 1; cell < starts.length; cell++) {
      starts[cell] = starts[cell - 1] + Math.max(0, random.nextInt(-40, 200));
    }
    Cells cells = new Cells(perList, starts, Kernels.NARROW_BLOCK);
    BitSet marks = new BitSet();
    BitSet holding = new BitSet();
    for (int slot = 0; slot < cells.size(); slot++) {
      if (random.nextDouble() < share) {
        marks.set(slot);
        holding.set(cells.listOf(slot));
      }
    }
    long[] words = Arrays.copyOf(marks.toLongArray(), cells.size() / Long.SIZE + 1);
    assertThat(cells.listsHolding(words)).isEqualTo(holding);
  }
}
