package io.github.qalpha.core.kernel;

/** The loops in which training and search spend their time. */
public interface Kernels {
  /** SIMD where the JVM offers it, and scalar otherwise. */
  Kernels BEST = KernelChoice.choose();

  /**
   * Codes in a wide block. In any block, byte {@code j} of code {@code i} is at {@code j * width +
   * i}.
   */
  int BLOCK = 64;

  /** Codes in a narrow block, of which a scan takes four at a time. */
  int NARROW_BLOCK = 16;

  /** Products are fastest for a multiple of so many rows. */
  int ROWS = 6;

  /** Bytes after a block that {@link #scan} may read, and ignores. */
  int SLACK = 80;

  String name();

  float dot(float[] a, int aOffset, float[] b, int bOffset, int length);

  /** The inner product with as many signed bytes, which {@link #SLACK} follows. */
  float dot(float[] floats, byte[] bytes, int offset);

  /**
   * Finds the values above {@code low} that do not exceed {@code high}; whole tiles.
   *
   * @param indexes takes their indexes, ascending
   * @return how many there are
   */
  int between(float[] values, float low, float high, int[] indexes);

  /** Adds {@code factor} times a stretch of {@code from} to a stretch of {@code to}. */
  void addScaled(float factor, float[] from, int fromOffset, float[] to, int toOffset, int length);

  /**
   * Takes the inner product of each of {@code count} rows with each vector of {@code tiles}. A
   * row's results fill {@link FloatTiles#paddedCount} places of {@code out}.
   */
  void multiply(
      float[] rows,
      int offset,
      int stride,
      int count,
      FloatTiles tiles,
      float[] out,
      int outOffset);

  /** Writes the inner product of {@code query} with each vector of {@code tiles}. */
  void multiply(float[] query, ByteTiles tiles, float[] out);

  /** The first {@code i} with the greatest {@code scores[offset + i] + bias[i]}; whole tiles. */
  int argmax(float[] scores, int offset, float[] bias);

  /** The unnormalized Walsh-Hadamard transform, in place; {@code size} is a power of two. */
  void hadamard(float[] values, int offset, int size);

  /** The greatest magnitude among {@code values}, which are whole tiles. */
  float maxMagnitude(float[] values);

  /** Sets {@code out[i]} to {@code values[i] * factor + shift}, rounded; whole tiles. */
  void narrow(float[] values, float factor, float shift, byte[] out);

  /** Fills {@code out} with the first of some signed bytes, each times {@code scale}. */
  void widenBytes(byte[] bytes, float scale, float[] out);

  /**
   * Fills {@code out} with floats whose top halves are the little-endian pairs of {@code bytes}.
   */
  void widenBfloat16(byte[] bytes, float[] out);

  /**
   * Estimates the scores of up to {@link #BLOCK} codes with 4-bit atoms.
   *
   * @param fullWidth {@link #BLOCK} or {@link #NARROW_BLOCK}; the last block may hold fewer
   * @return a bit for each place whose score exceeds {@code floor}; places whose {@link #codeAt
   *     code} is not below {@code count} are meaningless
   */
  long scan(
      byte[] codes, int count, int fullWidth, NibbleTable table, float floor, Estimates estimates);

  /** Widening bytes in place leaves every fourth code together, and costs no shuffles. */
  static int codeAt(int place) {
    return (place & 15) << 2 | place >> 4;
  }
}
