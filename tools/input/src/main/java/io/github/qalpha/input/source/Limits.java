package io.github.qalpha.input.source;

/** Beyond these, an input is refused before it costs memory or time. docs/input.md states them. */
public final class Limits {
  public static final int DIMENSIONS = 4096;

  /** Of a row of a table, a string in JSON, or a header. */
  public static final int CHARACTERS = 4_000_000;

  /** Of values in JSON, groups in HDF5, and folders. */
  public static final int NESTING = 64;

  /** Real vectors pack to a third or so, and sparse ones in text to a hundredth. */
  private static final int UNPACKING_RATIO = 500;

  private static final int UNPACKED_BYTES_AT_ANY_RATIO = 64_000_000;

  private Limits() {}

  /** Rejects a header before anything is allocated on its word. */
  public static void checkShape(long rows, long dimensions) throws Fault {
    if (rows < 1) {
      throw Fault.noVectors();
    }
    if (dimensions < 1 || dimensions > DIMENSIONS) {
      throw Fault.of(
              "the header declares %d dimensions, and 1 to %d are supported; check the format, and that each row is one vector",
              dimensions, DIMENSIONS)
          .at(0);
    }
  }

  public static Fault tooManyValues() {
    return Fault.of(
        "it has more than %d values, the limit for a vector; store one vector in each row",
        DIMENSIONS);
  }

  /** The most that so many bytes may unpack to. */
  public static long unpackedBytes(long packedBytes) {
    return Math.max(UNPACKED_BYTES_AT_ANY_RATIO, packedBytes * UNPACKING_RATIO);
  }

  public static void checkUnpacking(long packedBytes, double unpackedBytes) throws Fault {
    if (unpackedBytes > unpackedBytes(packedBytes)) {
      throw Fault.of(
          "it unpacks to more than %d times its size, which is the limit; if it really holds vectors, save it uncompressed",
          UNPACKING_RATIO);
    }
  }
}
