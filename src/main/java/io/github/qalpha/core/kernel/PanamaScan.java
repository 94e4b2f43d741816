package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;
import static io.github.qalpha.core.kernel.Kernels.BLOCK;
import static io.github.qalpha.core.kernel.Kernels.NARROW_BLOCK;
import static io.github.qalpha.core.kernel.PanamaKernels.BYTES;
import static io.github.qalpha.core.kernel.PanamaKernels.FLOATS;
import static io.github.qalpha.core.kernel.PanamaKernels.INTS;
import static io.github.qalpha.core.kernel.PanamaKernels.LANES;
import static jdk.incubator.vector.VectorOperators.GT;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/** The 4-bit scan: table lookups as byte shuffles. */
final class PanamaScan {
  /** AVX2 cannot shuffle bytes across the halves of a register, so there 128 bits are faster. */
  static final VectorSpecies<Byte> SHUFFLED =
      LANES == 16 ? ByteVector.SPECIES_512 : ByteVector.SPECIES_128;

  static final VectorSpecies<Short> SUMS = SHUFFLED.withLanes(short.class);
  static final byte LOW_NIBBLE = 0x0F;

  /** Whether one register holds the entries of four dictionaries. */
  private static final boolean WIDE = SHUFFLED.length() == 4 * TILE;

  /** Since Java 24 a selection wraps its indexes, which at 16 lanes masks the nibble. */
  private static final boolean WRAPS = !WIDE && Runtime.version().feature() >= 24;

  /** Where the sums of the odd codes begin. Those of a narrow block spill over what follows. */
  static final int ODD_SUMS = 2 * TILE;

  private PanamaScan() {}

  static long scanBlock(
      byte[] codes, int width, NibbleTable table, float floor, Estimates estimates) {
    for (int code = 0; code < width; code += SHUFFLED.length()) {
      sumEntries(
          codes, table.firstAtomColumn * width + code, width, table, estimates.sums, code / 4);
    }
    int norms = (table.firstAtomColumn + table.atomColumns) * width;
    long above = 0;
    for (int lane = 0; 4 * lane < width; lane += LANES) {
      above |= estimate(codes, norms, width, table, lane, floor, estimates);
    }
    return above;
  }

  static long scanNarrowBlocks(
      byte[] codes, int count, NibbleTable table, float floor, Estimates estimates) {
    for (int first = 0; first < count; first += NARROW_BLOCK) {
      int width = Math.min(NARROW_BLOCK, count - first);
      int start = first * table.codeBytes;
      int atoms = start + table.firstAtomColumn * width;
      gatherTerms(codes, start, atoms + table.atomColumns * width, width, estimates.terms, first);
      if (WIDE) {
        PanamaColumns.sumEntries(codes, atoms, width, table.byNibble(), estimates.sums, first / 4);
      } else {
        sumEntries(codes, atoms, width, table, estimates.sums, first / 4);
      }
    }
    long above = 0;
    for (int lane = 0; 4 * lane < count; lane += LANES) {
      above |= estimate(estimates.terms, BLOCK, BLOCK, table, lane, floor, estimates);
    }
    return above;
  }

  private static void gatherTerms(
      byte[] codes, int weights, int norms, int width, byte[] terms, int first) {
    ByteVector.fromArray(ByteVector.SPECIES_128, codes, weights).intoArray(terms, first);
    for (int column = 0; column < 3; column++) {
      ByteVector.fromArray(ByteVector.SPECIES_128, codes, norms + column * width)
          .intoArray(terms, (1 + column) * BLOCK + first);
    }
  }

  /** Leaves the 16-bit sums of the even codes from {@code lane}, and of the odd ones apart. */
  private static void sumEntries(
      byte[] codes, int start, int width, NibbleTable table, int[] sums, int lane) {
    byte[] entries = table.entries;
    ShortVector mixed = ShortVector.zero(SUMS);
    ShortVector odd = mixed;
    // An odd last column is paired with a byte of the norm, whose entries are all zero.
    for (int entry = 0, end = 2 * TILE * table.atomColumns, at = start;
        entry < end;
        entry += 4 * TILE, at += 2 * width) {
      ByteVector first = ByteVector.fromArray(SHUFFLED, codes, at);
      ByteVector second = ByteVector.fromArray(SHUFFLED, codes, at + width);
      ByteVector firstHigh = first.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
      ByteVector secondHigh = second.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
      ByteVector table0 = ByteVector.fromArray(SHUFFLED, entries, entry);
      ByteVector table1 = WIDE ? table0 : ByteVector.fromArray(SHUFFLED, entries, entry + TILE);
      ByteVector table2 = WIDE ? table0 : ByteVector.fromArray(SHUFFLED, entries, entry + 2 * TILE);
      ByteVector table3 = WIDE ? table0 : ByteVector.fromArray(SHUFFLED, entries, entry + 3 * TILE);
      if (!WRAPS) {
        first = first.and(LOW_NIBBLE);
        firstHigh = firstHigh.and(LOW_NIBBLE);
        second = second.and(LOW_NIBBLE);
        secondHigh = secondHigh.and(LOW_NIBBLE);
      }
      if (WIDE) {
        firstHigh = firstHigh.or((byte) TILE);
        second = second.or((byte) (2 * TILE));
        secondHigh = secondHigh.or((byte) (3 * TILE));
      }
      ShortVector pairs =
          first
              .selectFrom(table0)
              .add(firstHigh.selectFrom(table1))
              .add(second.selectFrom(table2))
              .add(secondHigh.selectFrom(table3))
              .reinterpretAsShorts();
      mixed = mixed.add(pairs);
      odd = odd.add(pairs.lanewise(LSHR, 8));
    }
    mixed.sub(odd.lanewise(LSHL, 8)).reinterpretAsInts().intoArray(sums, lane);
    odd.reinterpretAsInts().intoArray(sums, ODD_SUMS + lane);
  }

  /** Scores the codes from {@code 4 * lane}, of which each lane holds four: one for each phase. */
  private static long estimate(
      byte[] codes,
      int norms,
      int width,
      NibbleTable table,
      int lane,
      float floor,
      Estimates estimates) {
    int start = 4 * lane;
    int normAt = norms + start;
    IntVector weightBytes = ByteVector.fromArray(BYTES, codes, start).reinterpretAsInts();
    IntVector normLow = ByteVector.fromArray(BYTES, codes, normAt).reinterpretAsInts();
    IntVector normMiddle = ByteVector.fromArray(BYTES, codes, normAt + width).reinterpretAsInts();
    IntVector normHigh = ByteVector.fromArray(BYTES, codes, normAt + 2 * width).reinterpretAsInts();
    long above = 0;
    for (int phase = 0; phase < 4; phase++) {
      IntVector sums =
          IntVector.fromArray(INTS, estimates.sums, ODD_SUMS * (phase & 1) + lane)
              .lanewise(LSHR, 16 * (phase >> 1))
              .and(0xFFFF);
      int shift = Byte.SIZE * phase;
      FloatVector weights =
          weightBytes
              .lanewise(LSHR, shift)
              .and(table.weightMask)
              .lanewise(LSHL, NibbleTable.WEIGHT_SHIFT)
              .add(table.weightBits)
              .reinterpretAsFloats();
      FloatVector terms =
          normLow
              .lanewise(LSHR, shift)
              .and(0xFF)
              .lanewise(LSHL, 8)
              .or(normMiddle.lanewise(LSHR, shift).and(0xFF).lanewise(LSHL, 16))
              .or(normHigh.lanewise(LSHR, shift).lanewise(LSHL, 24))
              .reinterpretAsFloats();
      FloatVector products =
          FloatVector.broadcast(FLOATS, table.step)
              .fma(sums.convert(I2F, 0), FloatVector.broadcast(FLOATS, table.zero));
      FloatVector scores = weights.fma(products, terms.mul(table.normFactor));
      int place = TILE * phase + lane;
      scores.intoArray(estimates.scores, place);
      above |= scores.compare(GT, floor).toLong() << place;
    }
    return above;
  }
}
