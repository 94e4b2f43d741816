package io.github.qalpha.core.kernel;

/** The loops that choose and scan residual codes of 4-bit layers. */
public interface LayerKernels {
  /** SIMD wherever {@link Kernels#BEST} is. */
  LayerKernels BEST =
      Kernels.BEST instanceof ScalarKernels ? new ScalarLayers() : new PanamaLayers();

  /** The 4-bit atoms that a long holds. */
  int ATOMS_IN_LONG = 16;

  /**
   * Sets a tile of {@code out} to a tile of {@code start}, plus {@code shift}, plus one tile of
   * {@code table} for each of {@code count} layers.
   *
   * @param table a tile for each of the 16 atoms of each layer
   * @param atoms the atom of {@code lastLayer} in the lowest 4 bits, and those of earlier ones
   *     above
   */
  void addTiles(
      float[] start,
      int startOffset,
      float shift,
      float[] table,
      int lastLayer,
      long atoms,
      int count,
      float[] out,
      int outOffset);

  /**
   * Fills {@code least} with the values of least magnitude, ascending. Each is given as the bits of
   * that magnitude, with its index in place of the lowest 8.
   *
   * @param length whole tiles, at most 256 values and at least as many as are wanted
   * @param keys scratch space of that length
   */
  void least(float[] values, int length, int[] keys, int[] least);

  /**
   * Adds up each code's entries, for a block that is laid out as {@link Kernels#BLOCK} says and
   * followed by {@link Kernels#SLACK}.
   *
   * @param offset where the block's first column of atoms begins
   * @param sums takes the unsigned sums of the even codes, and from its middle those of the odd
   */
  void sumEntries(byte[] codes, int offset, int width, LayerTable table, short[] sums);
}
