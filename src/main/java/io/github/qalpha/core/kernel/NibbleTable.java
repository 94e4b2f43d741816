package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * One query's lookup table for 4-bit atoms, narrowed to bytes so that a shuffle can do the lookups.
 * A code's estimate is {@code weight * (sum of its entries) + normFactor * norm}, where the norm is
 * the 24-bit float that follows its atoms. Safe for many threads.
 */
public final class NibbleTable {
  /** Six bits, so that four entries add up within a byte. */
  private static final int MAX_ENTRY = 63;

  /** The entries of so many add up within 16 bits. */
  public static final int MAX_DICTIONARIES = 0xFFFF / MAX_ENTRY;

  private static final int NORM_BYTES = 3;

  private static final int SMALLEST_WEIGHT_BITS = Float.floatToIntBits(0x1p-11f);

  /** Sixteen weights to the octave, read as the top bits of a float. */
  static final int WEIGHT_SHIFT = 19;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  final byte[] entries;
  final int firstAtomColumn;
  final int atomColumns;
  final int codeBytes;
  final float step;
  final float zero;
  final float normFactor;
  final int weightMask;
  final int weightBits;
  private volatile byte @Nullable [] pairs;
  private volatile byte @Nullable [] byNibble;

  /**
   * Narrows a table of 16 entries for each dictionary.
   *
   * @param firstAtomColumn bytes of a code before its atoms
   * @param sharedWeight whether a code's first byte is a {@link #weight}; if not, the weight is 1
   */
  public NibbleTable(
      Kernels kernels, float[] table, int firstAtomColumn, boolean sharedWeight, float normFactor) {
    int dictionaries = table.length / TILE;
    float largest = Math.max(kernels.maxMagnitude(table), 1e-30f);
    this.step = 2 * largest / MAX_ENTRY;
    this.zero = -largest * dictionaries;
    this.entries = new byte[table.length + 16 * TILE];
    kernels.narrow(table, 1 / step, MAX_ENTRY / 2f, entries);
    this.firstAtomColumn = firstAtomColumn;
    this.atomColumns = Math.ceilDiv(dictionaries, 2);
    this.codeBytes = firstAtomColumn + atomColumns + NORM_BYTES;
    this.normFactor = normFactor;
    this.weightMask = sharedWeight ? 0xFF : 0;
    this.weightBits = sharedWeight ? SMALLEST_WEIGHT_BITS : Float.floatToIntBits(1);
  }

  /**
   * For scalar lookups: at {@code column << 8 | atoms}, the sum of the entries of both atoms of a
   * byte. Its length is a power of two, so that masking an index spares the check of its bounds.
   */
  byte[] pairs() {
    byte[] known = pairs;
    if (known == null) {
      known = new byte[Integer.highestOneBit(2 * (atomColumns << Byte.SIZE) - 1)];
      for (int column = 0; column < atomColumns; column++) {
        int low = 2 * TILE * column;
        long firstEight = (long) LONGS.get(entries, low);
        long lastEight = (long) LONGS.get(entries, low + Long.BYTES);
        for (int high = 0; high < TILE; high++) {
          long eightHigh = entries[low + TILE + high] * 0x0101010101010101L;
          int at = column << Byte.SIZE | high * TILE;
          LONGS.set(known, at, firstEight + eightHigh);
          LONGS.set(known, at + Long.BYTES, lastEight + eightHigh);
        }
      }
      pairs = known;
    }
    return known;
  }

  /**
   * For lookups in four columns at once: the entries of their low nibbles, then of their high ones,
   * and so on to a multiple of eight columns.
   */
  byte[] byNibble() {
    byte[] known = byNibble;
    if (known == null) {
      known = new byte[Math.ceilDiv(atomColumns, 8) * 16 * TILE];
      for (int position = 0; position < 2 * atomColumns; position++) {
        int place = (position & ~7) + 4 * (position & 1) + (position & 7) / 2;
        System.arraycopy(entries, position * TILE, known, place * TILE, TILE);
      }
      byNibble = known;
    }
    return known;
  }

  static int pair(byte[] pairs, int column, byte atoms) {
    return pairs[(column << Byte.SIZE | (atoms & 0xFF)) & (pairs.length - 1)];
  }

  /** The estimate of one code, as {@link Kernels#scan} would give it. */
  public float estimate(byte[] codes, int start, int width) {
    byte[] table = pairs();
    int sum = 0;
    for (int column = 0, at = start + firstAtomColumn * width;
        column < atomColumns;
        column++, at += width) {
      sum += pair(table, column, codes[at]);
    }
    return estimate(sum, codes, start, width);
  }

  /** The same, given the sum of its entries. */
  float estimate(int sum, byte[] codes, int start, int width) {
    int at = start + (codeBytes - NORM_BYTES) * width;
    int normBits =
        (codes[at] & 0xFF) << 8 | (codes[at + width] & 0xFF) << 16 | codes[at + 2 * width] << 24;
    float weight = Float.intBitsToFloat(((codes[start] & weightMask) << WEIGHT_SHIFT) + weightBits);
    return weight * (step * (float) sum + zero) + Float.intBitsToFloat(normBits) * normFactor;
  }

  /** The shared weight that a byte stands for. */
  public static float weight(int index) {
    return Float.intBitsToFloat(SMALLEST_WEIGHT_BITS + (index << WEIGHT_SHIFT));
  }

  /** The byte whose {@link #weight} is nearest. */
  public static int weightIndex(float weight) {
    int above = Float.floatToIntBits(Math.max(weight, weight(0))) - SMALLEST_WEIGHT_BITS;
    return Math.min(255, (above + (1 << (WEIGHT_SHIFT - 1))) >> WEIGHT_SHIFT);
  }
}
