package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;
import static io.github.qalpha.core.kernel.PanamaKernels.FLOATS;
import static io.github.qalpha.core.kernel.PanamaKernels.INTS;
import static io.github.qalpha.core.kernel.PanamaKernels.LANES;
import static io.github.qalpha.core.kernel.PanamaScan.LOW_NIBBLE;
import static io.github.qalpha.core.kernel.PanamaScan.SHUFFLED;
import static io.github.qalpha.core.kernel.PanamaScan.SUMS;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.MIN;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;

/** {@link LayerKernels} in the Vector API. */
final class PanamaLayers implements LayerKernels {
  private static final IntVector LANE_NUMBERS = IntVector.zero(INTS).addIndex(1);

  @Override
  public void addTiles(
      float[] start,
      int startOffset,
      float shift,
      float[] table,
      int lastLayer,
      long atoms,
      int count,
      float[] out,
      int outOffset) {
    for (int lane = 0; lane < TILE; lane += LANES) {
      FloatVector sum = FloatVector.fromArray(FLOATS, start, startOffset + lane).add(shift);
      long rest = atoms;
      for (int layer = lastLayer; layer > lastLayer - count; layer--, rest >>>= 4) {
        int tile = layer * TILE + ((int) rest & 15);
        sum = sum.add(FloatVector.fromArray(FLOATS, table, tile * TILE + lane));
      }
      sum.intoArray(out, outOffset + lane);
    }
  }

  @Override
  public void least(float[] values, int length, int[] keys, int[] least) {
    for (int i = 0; i < length; i += LANES) {
      FloatVector.fromArray(FLOATS, values, i)
          .reinterpretAsInts()
          .and(0x7FFFFF00)
          .or(LANE_NUMBERS.add(i))
          .intoArray(keys, i);
    }
    for (int place = 0, floor = 0; place < least.length; place++) {
      least[place] = leastFrom(floor, keys, length);
      floor = least[place] + 1;
    }
  }

  /** Keys below the floor wrap around to above all others, so the loop needs no comparison. */
  private static int leastFrom(int floor, int[] keys, int length) {
    IntVector least = IntVector.broadcast(INTS, Integer.MAX_VALUE);
    for (int i = 0; i < length; i += LANES) {
      least = least.min(IntVector.fromArray(INTS, keys, i).sub(floor).and(Integer.MAX_VALUE));
    }
    return floor + least.reduceLanes(MIN);
  }

  @Override
  public void sumEntries(byte[] codes, int offset, int width, LayerTable table, short[] sums) {
    for (int code = 0; code < width; code += SHUFFLED.length()) {
      sumLanes(codes, offset + code, width, table, sums, code / 2);
    }
  }

  private static void sumLanes(
      byte[] codes, int start, int width, LayerTable table, short[] sums, int place) {
    byte[] entries = table.entries;
    short[] factors = table.factors;
    ShortVector mixed = ShortVector.zero(SUMS);
    ShortVector odd = mixed;
    for (int group = 0, at = start; group < factors.length; group++, at += 2 * width) {
      int entry = LayerTable.GROUP * TILE * group;
      ByteVector first = ByteVector.fromArray(SHUFFLED, codes, at);
      ByteVector second = ByteVector.fromArray(SHUFFLED, codes, at + width);
      ByteVector firstHigh = first.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
      ByteVector secondHigh = second.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
      ByteVector table0 = ByteVector.fromArray(SHUFFLED, entries, entry);
      ByteVector table1 = ByteVector.fromArray(SHUFFLED, entries, entry + TILE);
      ByteVector table2 = ByteVector.fromArray(SHUFFLED, entries, entry + 2 * TILE);
      ByteVector table3 = ByteVector.fromArray(SHUFFLED, entries, entry + 3 * TILE);
      ShortVector pairs =
          first
              .and(LOW_NIBBLE)
              .selectFrom(table0)
              .add(firstHigh.and(LOW_NIBBLE).selectFrom(table1))
              .add(second.and(LOW_NIBBLE).selectFrom(table2))
              .add(secondHigh.and(LOW_NIBBLE).selectFrom(table3))
              .reinterpretAsShorts();
      ShortVector factor = ShortVector.broadcast(SUMS, factors[group]);
      mixed = mixed.add(pairs.mul(factor));
      odd = odd.add(pairs.lanewise(LSHR, 8).mul(factor));
    }
    mixed.sub(odd.lanewise(LSHL, 8)).intoArray(sums, place);
    odd.intoArray(sums, Kernels.BLOCK / 2 + place);
  }
}
