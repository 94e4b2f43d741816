package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;

/**
 * Where codes lie. They are sorted into cells, and a code's place in that order is its slot. A cell
 * is a list or, for pruning, the part of a list that shares a first atom. It is stored as blocks of
 * 64 codes and one narrower block, without padding.
 *
 * @param starts each cell's first slot, and lastly the number of codes
 */
public record Cells(int perList, int[] starts) {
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
    return slot - (slot - starts[cell]) % Kernels.BLOCK;
  }

  public int blockWidth(int cell, int blockStart) {
    return Math.min(Kernels.BLOCK, starts[cell + 1] - blockStart);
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
