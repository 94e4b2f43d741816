package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelEncoder;
import io.github.qalpha.core.model.ModelEncoder.Coded;
import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodeStore;

/** A segment in memory. */
record CodedVectors(
    CodeIndex index, CodeStore store, int[] rowOfSlot, Coded coded, Matrix centered) {
  static CodedVectors of(Model model, Matrix vectors) {
    ModelEncoder encoder = new ModelEncoder(model);
    Matrix centered = model.space().centering().apply(vectors.copy());
    Coded coded = encoder.encode(centered, Workers.SERIAL);
    Grouping lists = Grouping.of(coded.lists(), model.lists());
    Cells cells = new Cells(1, lists.starts());
    byte[] stored = inBlocks(encoder.packedCodes(coded), lists.items(), cells);
    return new CodedVectors(
        new CodeIndex(model, cells, new int[0]),
        (position, into, length) -> System.arraycopy(stored, (int) position, into, 0, length),
        lists.items(),
        coded,
        centered);
  }

  private static byte[] inBlocks(byte[] records, int[] rowOfSlot, Cells cells) {
    int bytes = records.length / rowOfSlot.length;
    byte[] blocks = new byte[records.length];
    for (int slot = 0; slot < rowOfSlot.length; slot++) {
      int start = cells.blockStart(cells.cellOf(slot), slot);
      int width = cells.blockWidth(cells.cellOf(slot), start);
      for (int column = 0; column < bytes; column++) {
        blocks[start * bytes + column * width + slot - start] =
            records[rowOfSlot[slot] * bytes + column];
      }
    }
    return blocks;
  }
}
