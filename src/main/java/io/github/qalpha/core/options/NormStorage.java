package io.github.qalpha.core.options;

/** How a scan learns the norm of a coded vector. */
public enum NormStorage {
  /** Computed from the atoms' inner products. */
  EXACT(0),
  /** One of 256 learned levels. */
  BYTE(1),
  /** A float without its lowest byte. */
  FLOAT(3);

  private final int bytes;

  NormStorage(int bytes) {
    this.bytes = bytes;
  }

  /** Bytes in each code; also the number that stands for this choice on disk. */
  public int bytes() {
    return bytes;
  }
}
