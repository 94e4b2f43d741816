package io.github.qalpha.core.kernel;

import static io.github.qalpha.core.kernel.FloatTiles.TILE;

import java.util.Arrays;

/**
 * One query's lookup table for residual layers of 16 atoms, narrowed to bytes. The first layers
 * have far longer atoms than the last, so unlike a {@link NibbleTable} it has a step for each group
 * of layers: a whole multiple of one unit.
 */
public final class LayerTable {
  /** Layers whose entries are added within a byte. */
  static final int GROUP = 4;

  private static final int MAX_ENTRY = 0xFF / GROUP;

  /** What the groups' factors may add up to, for a code's sum to fit 16 bits. */
  private static final int MAX_FACTORS = 0xFFFF / (GROUP * MAX_ENTRY);

  final byte[] entries;
  final short[] factors;
  private final float unit;
  private final float zero;

  /** Narrows the first 16 values of {@code table} for each layer; at most 1,024 layers. */
  public LayerTable(float[] table, int layers) {
    int groups = Math.ceilDiv(layers, GROUP);
    float[] magnitudes = new float[groups];
    float[] part = new float[GROUP * TILE];
    float total = 1e-30f;
    for (int group = 0; group < groups; group++) {
      magnitudes[group] = Kernels.BEST.maxMagnitude(copyGroup(table, layers, group, part));
      total += magnitudes[group];
    }
    // Each factor is rounded up, by less than one.
    unit = 2 * total / MAX_ENTRY / (float) (MAX_FACTORS - groups);
    factors = new short[groups];
    entries = new byte[groups * part.length + Kernels.SLACK];
    byte[] narrowed = new byte[part.length + Kernels.SLACK];
    float middles = 0;
    for (int group = 0; group < groups; group++) {
      factors[group] = (short) (1 + (int) (2 * magnitudes[group] / MAX_ENTRY / unit));
      float step = factors[group] * unit;
      Kernels.BEST.narrow(
          copyGroup(table, layers, group, part), 1 / step, MAX_ENTRY / 2f, narrowed);
      int used = Math.min(GROUP, layers - GROUP * group);
      System.arraycopy(narrowed, 0, entries, group * part.length, used * TILE);
      middles += step * (float) used * MAX_ENTRY / 2;
    }
    zero = -middles;
  }

  private static float[] copyGroup(float[] table, int layers, int group, float[] part) {
    int length = Math.min(part.length, layers * TILE - group * part.length);
    System.arraycopy(table, group * part.length, part, 0, length);
    Arrays.fill(part, length, part.length, 0);
    return part;
  }

  /** The sum of a code's values, from what {@link LayerKernels#sumEntries} left. */
  public float sumOf(int code, short[] sums) {
    return unit * (float) Short.toUnsignedInt(sums[placeOf(code)]) + zero;
  }

  static int placeOf(int code) {
    return (code & 1) * (Kernels.BLOCK / 2) + (code >> 1);
  }
}
