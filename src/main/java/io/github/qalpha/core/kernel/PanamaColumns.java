package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.Kernels.NARROW_BLOCK;
import static io.github.qalpha.core.kernel.PanamaScan.LOW_NIBBLE;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** The 4-bit scan of a narrow block at 512 bits, where a register holds four of its columns. */
final class PanamaColumns {
  private static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_512;
  private static final int LENGTH = BYTES.length();
  private static final int COLUMNS = LENGTH / NARROW_BLOCK;
  private static final VectorShuffle<Integer> OTHER_HALF = swapping(8);
  private static final VectorShuffle<Integer> OTHER_QUARTER = swapping(4);

  /** For each width of block: where each byte's part of the table begins. */
  private static final byte[] TABLE_STARTS = new byte[(NARROW_BLOCK + 1) * LENGTH];

  /** For each width of block: the bytes that give each column a quarter of the register. */
  private static final byte[] SPREADS = new byte[TABLE_STARTS.length];

  static {
    for (int width = 1; width <= NARROW_BLOCK; width++) {
      for (int at = 0; at < COLUMNS * width; at++) {
        int column = at / width;
        TABLE_STARTS[width * LENGTH + at] = (byte) (column * FloatTiles.TILE);
        SPREADS[width * LENGTH + column * NARROW_BLOCK + at % width] = (byte) at;
      }
    }
  }

  private PanamaColumns() {}

  private static VectorShuffle<Integer> swapping(int span) {
    return VectorShuffle.fromOp(IntVector.SPECIES_512, lane -> lane ^ span);
  }

  /** Leaves the sums as {@link PanamaScan} does. Takes {@link NibbleTable#byNibble}. */
  static void sumEntries(byte[] codes, int start, int width, byte[] entries, int[] sums, int lane) {
    ByteVector starts = ByteVector.fromArray(BYTES, TABLE_STARTS, width * LENGTH);
    ByteVector spread = ByteVector.fromArray(BYTES, SPREADS, width * LENGTH);
    ShortVector mixed = ShortVector.zero(ShortVector.SPECIES_512);
    ShortVector odd = mixed;
    for (int entry = 0, at = start;
        entry < entries.length;
        entry += 4 * LENGTH, at += 2 * COLUMNS * width) {
      ByteVector first = ByteVector.fromArray(BYTES, codes, at);
      ByteVector second = ByteVector.fromArray(BYTES, codes, at + COLUMNS * width);
      ByteVector firstHigh = first.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
      ByteVector secondHigh = second.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
      ByteVector table0 = ByteVector.fromArray(BYTES, entries, entry);
      ByteVector table1 = ByteVector.fromArray(BYTES, entries, entry + LENGTH);
      ByteVector table2 = ByteVector.fromArray(BYTES, entries, entry + 2 * LENGTH);
      ByteVector table3 = ByteVector.fromArray(BYTES, entries, entry + 3 * LENGTH);
      ByteVector found =
          first
              .and(LOW_NIBBLE)
              .or(starts)
              .selectFrom(table0)
              .add(firstHigh.and(LOW_NIBBLE).or(starts).selectFrom(table1))
              .add(second.and(LOW_NIBBLE).or(starts).selectFrom(table2))
              .add(secondHigh.and(LOW_NIBBLE).or(starts).selectFrom(table3));
      ShortVector pairs = spread.selectFrom(found).reinterpretAsShorts();
      mixed = mixed.add(pairs);
      odd = odd.add(pairs.lanewise(LSHR, 8));
    }
    // No sum exceeds 16 bits, so two of them add up as one int.
    IntVector evenSums = mixed.sub(odd.lanewise(LSHL, 8)).reinterpretAsInts();
    IntVector oddSums = odd.reinterpretAsInts();
    evenSums = evenSums.add(evenSums.rearrange(OTHER_HALF));
    oddSums = oddSums.add(oddSums.rearrange(OTHER_HALF));
    evenSums.add(evenSums.rearrange(OTHER_QUARTER)).intoArray(sums, lane);
    oddSums.add(oddSums.rearrange(OTHER_QUARTER)).intoArray(sums, PanamaScan.ODD_SUMS + lane);
  }
}
