package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import java.util.BitSet;

/**
 * Where codes lie. They are sorted into cells, and a code's place in that order is its slot. A cell
 * is a list or, for pruning, the part of a list that shares a first atom. It is stored as full
 * blocks and one narrower block, without padding.
 *
 * @param starts each cell's first slot, and lastly the number of codes
 * @param fullWidth the codes in a full block
 */
public record Cells(int perList, int[] starts, int fullWidth) {
  /**
   * The width of full blocks for a new segment. Reading one code takes the cache lines of its whole
   * block, so narrow ones make a narrow filter much cheaper.
   */
  public static int fullWidthFor(Model model) {
    return model.hasSegmentLists() && NibbleScorer.suits(model.quantizer(), model.codeLayout())
        ? Kernels.NARROW_BLOCK
        : Kernels.BLOCK;
  }

  public int count() {
    return starts.length - 1;
  }

  public int size() {
    return starts[count()];
  }

  public int lists() {
    return count() / perList;
  }

  public int listStart(int list) {
    return starts[list * perList];
  }

  public int listSize(int list) {
    return listStart(list + 1) - listStart(list);
  }

  public int cellOf(int slot) {
    int low = 0;
    int high = count() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (starts[middle] <= slot) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  public int listOf(int slot) {
    return cellOf(slot) / perList;
  }

  /** The first slot of the block in which a cell holds {@code slot}. */
  public int blockStart(int cell, int slot) {
    return slot - (slot - starts[cell]) % fullWidth;
  }

  public int blockWidth(int cell, int blockStart) {
    return Math.min(fullWidth, starts[cell + 1] - blockStart);
  }

  /** The lists that hold any of some slots, which are the bits of {@code marks}. */
  public BitSet listsHolding(long[] marks) {
    int[] before = new int[marks.length];
    for (int word = 1; word < marks.length; word++) {
      before[word] = before[word - 1] + Long.bitCount(marks[word - 1]);
    }
    // Counting the marks before each list leaves no branch to mispredict.
    long[] holding = new long[Math.ceilDiv(lists(), Long.SIZE)];
    for (int list = 0, lists = lists(), atStart = 0; list < lists; list++) {
      int end = listStart(list + 1);
      int atEnd = before[end >>> 6] + Long.bitCount(marks[end >>> 6] & ~(-1L << end));
      holding[list >>> 6] |= (long) ((atStart - atEnd) >>> 31) << list;
      atStart = atEnd;
    }
    return BitSet.valueOf(holding);
  }

  /** The mean size of the list that a code is in, over that size if lists were even. */
  public double imbalance() {
    double squares = 0;
    for (int list = 0; list < lists(); list++) {
      squares += Math.pow(listSize(list), 2);
    }
    return squares * lists() / Math.pow(size(), 2);
  }
}
